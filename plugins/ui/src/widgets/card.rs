//! A group of the parameter table as a card: a title, a row of knobs, and its switches and lists.

use descant_controls::Kind;
use egui::{Rect, Ui, pos2, vec2};

use crate::theme::{self, GAP};
use crate::{Panel, paint};

const MARGIN: f32 = 12.0;
const TITLE_HEIGHT: f32 = 36.0;
const OPTION_HEIGHT: f32 = 24.0;
const OPTION_GAP: f32 = 6.0;
/// How many options fit under each other.
const COLUMN_OPTIONS: usize = 3;
const KNOB_WIDTH: f32 = 66.0;
/// How much wider than it needs an option may grow.
const MAX_STRETCH: f32 = 1.25;

/// The controls of one group, each as its ID and the name that it has on the card.
pub struct Card {
    title: &'static str,
    knobs: Vec<(&'static str, &'static str)>,
    options: Vec<(&'static str, &'static str)>,
}

impl Card {
    /// The height of a card that has its switches and lists beside its title.
    pub const LOW: f32 = 126.0;
    /// The height of a card that has them under its knobs.
    pub const TALL: f32 = 178.0;

    fn placement(&self, is_tall: bool) -> Placement {
        match self.options.len() {
            COLUMN_OPTIONS.. => Placement::Column,
            _ if is_tall => Placement::Foot,
            _ => Placement::Title,
        }
    }
}

/// Where a card has its switches and lists.
#[derive(Clone, Copy, PartialEq)]
enum Placement {
    Title,
    Foot,
    /// To the left of the knobs. Any that do not fit are beside the title.
    Column,
}

impl Panel {
    /// Sets some of the table's groups side by side. Each gets the width that it needs, and a share of the
    /// rest. The area is [`Card::LOW`] or [`Card::TALL`] high.
    pub fn cards(&mut self, ui: &mut Ui, area: Rect, groups: &[&'static str]) {
        let cards: Vec<Card> = groups.iter().map(|group| self.card(group)).collect();
        let is_tall = area.height() >= Card::TALL;
        let widths: Vec<f32> = cards.iter().map(|card| self.card_width(ui, card, is_tall)).collect();
        for (card, area) in cards.iter().zip(paint::columns(area, &widths, GAP)) {
            self.show_card(ui, area, card, is_tall);
        }
    }

    /// Draws a card's background and title, and returns the areas beside the title and below it.
    pub fn empty_card(&self, ui: &Ui, area: Rect, title: &str) -> (Rect, Rect) {
        paint::card(ui, area);
        let middle = area.top() + 0.5 * TITLE_HEIGHT + 1.0;
        let title =
            paint::heading(ui.painter(), pos2(area.left() + MARGIN + 2.0, middle), title, self.accent);
        let inside = area.shrink2(vec2(MARGIN, GAP));
        let beside = Rect::from_x_y_ranges(title.right() + MARGIN..=inside.right(), middle..=middle);
        (beside.expand2(vec2(0.0, 0.5 * OPTION_HEIGHT)), inside.with_min_y(area.top() + TITLE_HEIGHT))
    }

    /// A row that the header or the display has drawn is left out.
    fn card(&self, group: &'static str) -> Card {
        let mut card = Card { title: group, knobs: Vec::new(), options: Vec::new() };
        let rows = self.edits.rows().iter().zip(&self.is_drawn);
        for (row, _) in rows.filter(|(row, is_drawn)| row.group == group && !**is_drawn) {
            match row.kind {
                Kind::Continuous(_) | Kind::Count(..) => card.knobs.push((&row.id, &row.name)),
                Kind::Switch | Kind::List(_) => card.options.push((&row.id, &row.name)),
            }
        }
        // Under LFO Rate, LFO Sync need only be called Sync.
        for (_, name) in &mut card.options {
            let is_repeated =
                |(first, _): &(&str, &str)| card.knobs.iter().any(|(_, knob)| knob.starts_with(first));
            *name = name.split_once(' ').filter(is_repeated).map_or(*name, |(_, rest)| rest);
        }
        card
    }

    fn option_widths(&self, ui: &Ui, card: &Card) -> Vec<f32> {
        card.options.iter().map(|(id, name)| self.option_width(ui.painter(), id, name)).collect()
    }

    fn card_width(&self, ui: &Ui, card: &Card, is_tall: bool) -> f32 {
        let (widths, title) = (self.option_widths(ui, card), 8.5 * card.title.len() as f32 + MARGIN);
        let name_width = |(_, name): &(&str, &str)| paint::width_of(ui.painter(), name, theme::regular(11.5));
        let knobs = card.knobs.iter().map(name_width).fold(KNOB_WIDTH, f32::max) * card.knobs.len() as f32;
        let inside = match card.placement(is_tall) {
            Placement::Column => widths.into_iter().fold(title, f32::max) + knobs,
            Placement::Foot => in_a_row(&widths).max(title).max(knobs),
            Placement::Title => (title + in_a_row(&widths)).max(knobs),
        };
        inside + 2.0 * MARGIN
    }

    fn show_card(&mut self, ui: &mut Ui, area: Rect, card: &Card, is_tall: bool) {
        let (beside_title, mut body) = self.empty_card(ui, area, card.title);
        let (widths, placement) = (self.option_widths(ui, card), card.placement(is_tall));
        let places = match placement {
            Placement::Column => {
                let width = widths.iter().map(|width| MAX_STRETCH * width).fold(0.0, f32::max);
                let column = if card.knobs.is_empty() { body } else { body.with_max_x(body.left() + width) };
                body = body.with_min_x(column.right() + 2.0 * MARGIN).with_min_y(area.top() + 1.5 * MARGIN);
                body.max.y -= 0.5 * MARGIN;
                let top = |line: usize| column.top() + line as f32 * (OPTION_HEIGHT + 4.0);
                let (in_column, rest) = widths.split_at(COLUMN_OPTIONS);
                (0..in_column.len())
                    .map(|n| column.with_min_y(top(n)).with_max_y(top(n) + OPTION_HEIGHT))
                    .chain(at_right(beside_title, rest))
                    .collect()
            }
            Placement::Foot => {
                let foot = body.with_min_y(body.bottom() - OPTION_HEIGHT).translate(vec2(0.0, -4.0));
                body.max.y = foot.top() - 10.0;
                let right = foot.right().min(foot.left() + MAX_STRETCH * in_a_row(&widths));
                paint::columns(foot.with_max_x(right), &widths, OPTION_GAP)
            }
            Placement::Title => at_right(beside_title, &widths),
        };
        // Tab visits the controls in the order in which they are drawn, which is the order of reading.
        let options = |panel: &mut Self, ui: &Ui| {
            card.options
                .iter()
                .zip(&places)
                .for_each(|((id, name), place)| panel.option(ui, *place, id, name));
        };
        if placement != Placement::Foot {
            options(self, ui);
        }
        let cells = paint::columns(body.expand2(vec2(6.0, 0.0)), &vec![1.0; card.knobs.len()], 0.0);
        card.knobs.iter().zip(cells).for_each(|((id, name), cell)| self.knob(ui, cell, id, name));
        if placement == Placement::Foot {
            options(self, ui);
        }
    }
}

fn in_a_row(widths: &[f32]) -> f32 {
    widths.iter().map(|width| width + OPTION_GAP).sum::<f32>() - OPTION_GAP
}

fn at_right(area: Rect, widths: &[f32]) -> Vec<Rect> {
    paint::columns(area.with_min_x(area.right() - in_a_row(widths)), widths, OPTION_GAP)
}
