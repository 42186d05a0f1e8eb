//! Pixels, text and PNG.

use std::io::Write;
use std::ops::Range;

use ab_glyph::{Font, FontRef, ScaleFont, point};
use anyhow::Result;

pub type Colour = [u8; 3];

const TEXT_PIXELS: f32 = 17.0;

/// Which part of a text is put at the given place.
#[derive(Clone, Copy)]
pub enum Anchor {
    Left,
    Middle,
    Right,
}

pub struct Canvas {
    width: usize,
    pixels: Vec<Colour>,
    font: FontRef<'static>,
}

impl Canvas {
    pub fn new(width: usize, height: usize, background: Colour) -> Result<Self> {
        let font = FontRef::try_from_slice(epaint_default_fonts::HACK_REGULAR)?;
        Ok(Self { width, pixels: vec![background; width * height], font })
    }

    pub fn fill(&mut self, across: Range<usize>, down: Range<usize>, colour: Colour) {
        for y in down {
            self.pixels[y * self.width..][across.clone()].fill(colour);
        }
    }

    /// Writes a line of text whose middle is at the height `y`. What falls off the canvas is lost.
    pub fn text(&mut self, text: &str, x: usize, y: usize, anchor: Anchor, colour: Colour) {
        let font = self.font.as_scaled(TEXT_PIXELS);
        let advance = font.h_advance(font.glyph_id('0'));
        let width = advance * text.chars().count() as f32;
        let left = match anchor {
            Anchor::Left => x as f32,
            Anchor::Middle => x as f32 - width / 2.0,
            Anchor::Right => x as f32 - width,
        };
        let baseline = (y as f32 + (font.ascent() + font.descent()) / 2.0).round();
        for (index, letter) in text.chars().enumerate() {
            let place = point((left + index as f32 * advance).round(), baseline);
            let Some(outline) =
                font.outline_glyph(font.glyph_id(letter).with_scale_and_position(TEXT_PIXELS, place))
            else {
                continue;
            };
            let corner = outline.px_bounds().min;
            outline.draw(|across, down, cover| {
                let (x, y) = (corner.x as usize + across as usize, corner.y as usize + down as usize);
                if let Some(pixel) = self.pixels.get_mut(y * self.width + x).filter(|_| x < self.width) {
                    *pixel = blend(*pixel, colour, cover.min(1.0));
                }
            });
        }
    }

    pub fn write_png(&self, file: impl Write) -> Result<()> {
        let mut encoder = png::Encoder::new(file, self.width as u32, (self.pixels.len() / self.width) as u32);
        encoder.set_color(png::ColorType::Rgb);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(self.pixels.as_flattened())?;
        Ok(writer.finish()?)
    }
}

pub fn blend(from: Colour, to: Colour, amount: f32) -> Colour {
    std::array::from_fn(|part| {
        (f32::from(from[part]) * (1.0 - amount) + f32::from(to[part]) * amount).round() as u8
    })
}
