//! The singers in their rows, lit as they sing. A drag sets the width, and how many there are.

use descant_dsp::choir::Singer;
use descant_ui::egui::{Align2, Color32, Mesh, Painter, Pos2, Rect, Ui, Vec2, lerp, pos2, remap_clamp, vec2};
use descant_ui::theme::{self, RAISED, TEXT};
use descant_ui::{DragAxis, Panel, paint};

/// The keys that stand at the back and at the front, as basses and sopranos do.
const BACK_KEY: f32 = 45.0;
const FRONT_KEY: f32 = 72.0;
/// In widths of a figure.
const FIGURE_HEIGHT: f32 = 2.02;
const FADE_SECONDS: f32 = 0.25;
/// A singer below this level is not seen.
const MIN_LEVEL: f32 = 0.005;

pub(super) struct Stage {
    /// From the back row to the front.
    seats: Vec<Seat>,
    rows: usize,
    /// For each singer who sounds, the seat, and the pan and key that it was taken for.
    seated: Vec<Option<(usize, Singer)>>,
    /// The parameter that sets the number of singers.
    count_id: &'static str,
}

struct Seat {
    pan: f32,
    /// From 0 at the back to 1 at the front.
    proximity: f32,
    light: f32,
}

impl Stage {
    pub(super) fn of_choir() -> Self {
        Self::new(&[14, 13, 12, 11], "singers")
    }

    pub(super) fn of_doubles() -> Self {
        Self::new(&[5, 4], "ensemble")
    }

    fn new(seats_in_rows: &[u8], count_id: &'static str) -> Self {
        let (rows, widest) = (seats_in_rows.len(), f32::from(seats_in_rows[0] - 1));
        let row = |(row, &count): (usize, &u8)| {
            let pan = move |seat: u8| (2.0 * f32::from(seat) - f32::from(count - 1)) / widest;
            (0..count).map(move |seat| Seat {
                pan: pan(seat),
                proximity: row as f32 / (rows - 1) as f32,
                light: 0.0,
            })
        };
        Self {
            seats: seats_in_rows.iter().enumerate().flat_map(row).collect(),
            rows,
            seated: Vec::new(),
            count_id,
        }
    }

    pub(super) fn show(&mut self, ui: &Ui, area: Rect, panel: &mut Panel, singers: &[Singer], seconds: f32) {
        let painter = paint::well(ui, area);
        let axes =
            [DragAxis::Over("width", 0.6 * area.width()), DragAxis::Over(self.count_id, area.height())];
        let response = panel.pad(ui, area, "Stage", axes);
        panel.pad_tool_tip(&response, axes);
        self.light(singers, seconds);
        if self.seats.iter().any(|seat| seat.light > 0.0) {
            ui.request_repaint();
        }
        let count = format!("{} singing", singers.iter().filter(|singer| singer.level > MIN_LEVEL).count());
        paint::caption(&painter, area, "Stage");
        let corner = area.right_top() + vec2(-14.0, 18.0);
        let written = painter.text(corner, Align2::RIGHT_CENTER, &count, theme::strong(11.5), panel.accent);
        panel.describe_display(ui, written, "Singers on stage", || count.clone());
        self.draw(&painter, area, panel.accent, panel.value("width") / 100.0);
    }

    /// Gives each new singer the nearest free seat. Singers beyond the seats share them.
    fn light(&mut self, singers: &[Singer], seconds: f32) {
        self.seats.iter_mut().for_each(|seat| seat.light = (seat.light - seconds / FADE_SECONDS).max(0.0));
        self.seated.resize(singers.len(), None);
        for (seated, now) in self.seated.iter_mut().zip(singers) {
            let has_moved =
                |then: &Singer| (then.pan - now.pan).abs() > 0.15 || (then.key - now.key).abs() > 4.0;
            seated.take_if(|(_, then)| now.level <= MIN_LEVEL || has_moved(then));
        }
        for (number, singer) in singers.iter().enumerate().filter(|(_, singer)| singer.level > MIN_LEVEL) {
            let seat = self.seated[number].map_or_else(|| self.best_seat(singer), |(seat, _)| seat);
            self.seated[number].get_or_insert((seat, *singer));
            self.seats[seat].light = self.seats[seat].light.max(singer.level.sqrt().min(1.0));
        }
    }

    fn best_seat(&self, singer: &Singer) -> usize {
        let proximity = remap_clamp(singer.key, BACK_KEY..=FRONT_KEY, 0.0..=1.0);
        let cost = |number: &usize| {
            let (seat, takers) =
                (&self.seats[*number], self.seated.iter().flatten().filter(|(seat, _)| seat == number));
            (seat.pan - singer.pan).abs() + 0.3 * (seat.proximity - proximity).abs() + takers.count() as f32
        };
        (0..self.seats.len())
            .map(|number| (cost(&number), number))
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map_or(0, |best| best.1)
    }

    fn draw(&self, painter: &Painter, area: Rect, accent: Color32, width: f32) {
        let floor = Rect::from_min_max(area.min + vec2(16.0, 36.0), area.max - vec2(16.0, 14.0));
        let (across, gaps) =
            (self.seats.iter().filter(|seat| seat.proximity == 0.0).count() as f32, (self.rows - 1) as f32);
        // The width of a figure, and the measures that follow from it.
        let size = (0.88 * floor.width() / across.max(8.0)).min(floor.height() / (1.2 * gaps + 3.4));
        let (span, bow) =
            ((floor.width() - 1.2 * size).min(1.7 * size * (across - 1.0)), 0.06 * floor.width());
        let depth = (1.9 * size * gaps).min(floor.height() - FIGURE_HEIGHT * size - bow);
        let back = floor.center().y - 0.5 * (depth + bow - FIGURE_HEIGHT * size);
        let place = |pan: f32, proximity: f32| {
            pos2(floor.center().x + 0.5 * pan * span, back + depth * proximity + bow * pan * pan)
        };

        let brightness = self.seats.iter().map(|seat| seat.light).fold(0.0, f32::max);
        let floodlight = vec2(lerp(0.35..=0.75, width) * floor.width(), 0.75 * floor.height());
        paint::glow(painter, floor.center(), floodlight, accent.gamma_multiply(0.07 + 0.09 * brightness));
        for seat in &self.seats {
            figure(
                painter,
                place(seat.pan, seat.proximity),
                size * lerp(0.92..=1.06, seat.proximity),
                seat.light,
                accent,
            );
        }
        let edge = (-16..=16).map(|step| place(step as f32 / 16.0, 1.0) + vec2(0.0, 2.0));
        paint::fading_line(painter, edge.collect(), [accent.gamma_multiply(0.5), Color32::TRANSPARENT]);
    }
}

/// Draws one singer: a head, and a robe that fades out towards `feet`.
fn figure(painter: &Painter, feet: Pos2, size: f32, light: f32, accent: Color32) {
    /// Half the robe's width at each height, from the neck down.
    const ROBE: [Vec2; 7] = [
        vec2(0.08, 1.42),
        vec2(0.22, 1.39),
        vec2(0.33, 1.31),
        vec2(0.40, 1.19),
        vec2(0.43, 1.02),
        vec2(0.45, 0.6),
        vec2(0.47, 0.0),
    ];
    let (head, colour) =
        (feet - vec2(0.0, (FIGURE_HEIGHT - 0.26) * size), RAISED.lerp_to_gamma(accent, light));
    if light > 0.0 {
        paint::glow(
            painter,
            head + vec2(0.0, 0.2 * size),
            Vec2::splat(1.4 * size),
            accent.gamma_multiply(0.26 * light),
        );
    }
    let side = |sign: f32| ROBE.map(|point| feet + size * vec2(sign * point.x, -point.y));
    let mut robe = Mesh::default();
    for ((left, right), point) in side(-1.0).into_iter().zip(side(1.0)).zip(ROBE) {
        let shade = colour.gamma_multiply(point.y / ROBE[0].y);
        paint::join(&mut robe, [(left, shade), (right, shade)]);
    }
    painter.add(robe);
    // A mesh has hard edges, which an outline softens.
    let outline = side(-1.0).into_iter().rev().chain(side(1.0)).collect();
    paint::fading_line(painter, outline, [colour, Color32::TRANSPARENT]);
    painter.circle_filled(head, 0.26 * size, colour.lerp_to_gamma(TEXT, 0.4 * light));
}
