//! Fitting a page's panels into the terminal: side by side where there is room, then below, then behind tabs.

use std::collections::VecDeque;

use ratatui::layout::Rect;

use super::{
    draw::heat,
    list::{List, sentence_lines},
};
use crate::report::page::{Body, Page, Place};

const ACROSS: usize = 2;
const DOWN: usize = 1;

/// The panels that are on the screen together, with their places.
pub(super) type Sheet = Vec<(usize, Rect)>;

/// The least, and the most, that something can use.
type Want = (usize, usize);

/// Panels above one another, with their heights.
struct Column {
    width: usize,
    panels: Vec<(usize, Want)>,
}

struct Band {
    columns: Vec<Column>,
}

fn stacked(wants: impl Iterator<Item = Want>) -> Want {
    wants
        .reduce(|a, b| (a.0 + DOWN + b.0, a.1 + DOWN + b.1))
        .unwrap_or_default()
}

impl Band {
    fn height(&self) -> Want {
        let columns = self
            .columns
            .iter()
            .map(|column| stacked(column.panels.iter().map(|(_, want)| *want)));
        columns.fold((0, 0), |a, b| (a.0.max(b.0), a.1.max(b.1)))
    }
}

/// Gives each its least, then the rest in turns up to each one's most.
fn share(wants: &[Want], room: usize, gap: usize) -> Vec<usize> {
    let mut sizes: Vec<usize> = wants.iter().map(|want| want.0.min(room)).collect();
    let mut left = (room + gap).saturating_sub(sizes.iter().map(|size| size + gap).sum());
    while left > 0 && sizes.iter().zip(wants).any(|(size, want)| *size < want.1) {
        for (size, _) in sizes
            .iter_mut()
            .zip(wants)
            .filter(|(size, want)| **size < want.1)
            .take(left)
        {
            (*size, left) = (*size + 1, left - 1);
        }
    }
    sizes
}

struct Fitter<'a> {
    page: &'a Page,
    lists: &'a [List],
    width: usize,
    height: usize,
}

impl Fitter<'_> {
    fn width_of(&self, panels: &[usize]) -> Want {
        let want = |panel: &usize| match &self.page.panels[*panel].body {
            Body::Table(table) => self.lists[*panel].wanted_width(table),
            Body::HeatMap(picture) => heat::wanted_width(picture),
            // A preview leaves the list its columns.
            Body::Chart(_) if self.page.preview.is_some() => (38, 50),
            Body::Chart(_) => (38, 120),
            Body::Text(_) | Body::Pending => (34, 60),
        };
        panels
            .iter()
            .map(want)
            .fold((24, 0), |a, b| (a.0.max(b.0), a.1.max(b.1)))
    }

    fn height_of(&self, panel: usize, width: usize) -> Want {
        let (least, most) = match &self.page.panels[panel].body {
            Body::Table(table) => {
                let all = 1 + self.lists[panel].wanted_height(table, width);
                let enough = if table.is_terms() {
                    all
                } else if table.divider.is_some() || panel == 0 {
                    14
                } else {
                    6 + usize::from(!table.note.is_empty())
                };
                // A long list of ranks has nothing to add after its first screenful.
                (
                    all.min(enough),
                    if table.divider.is_some() {
                        all.min(31)
                    } else {
                        all
                    },
                )
            }
            Body::HeatMap(picture) => (picture.rows.len() + 2, picture.rows.len() + 2),
            Body::Chart(_) => (9, 20),
            Body::Text(text) => {
                [1 + sentence_lines(&[text.as_str().into()], width.saturating_sub(2)); 2].into()
            }
            Body::Pending => (7, 7),
        };
        (least.min(self.height), most.min(self.height))
    }

    fn bands(&self) -> Vec<Band> {
        let mut waiting: VecDeque<(Place, Vec<usize>)> = VecDeque::new();
        for (at, panel) in self.page.panels.iter().enumerate() {
            match waiting.back_mut() {
                Some((_, column)) if panel.place == Place::Below => column.push(at),
                _ => waiting.push_back((panel.place, vec![at])),
            }
        }
        let mut bands = Vec::new();
        while let Some((_, first)) = waiting.pop_front() {
            let (mut wants, mut columns) = (vec![self.width_of(&first)], vec![first]);
            let fits = |wants: &[Want], next: &[usize]| {
                wants.iter().map(|want| want.0 + ACROSS).sum::<usize>() + self.width_of(next).0
                    <= self.width
            };
            while let Some((_, next)) =
                waiting.pop_front_if(|(place, next)| *place == Place::Beside && fits(&wants, next))
            {
                wants.push(self.width_of(&next));
                columns.push(next);
            }
            let mut widths = share(&wants, self.width, ACROSS);
            let (spare, count) = (
                (self.width + ACROSS)
                    .saturating_sub(widths.iter().map(|width| width + ACROSS).sum()),
                widths.len(),
            );
            widths
                .iter_mut()
                .enumerate()
                .for_each(|(at, width)| *width += (spare + at) / count);
            let mut band = Band {
                columns: Vec::new(),
            };
            for (panels, width) in columns.into_iter().zip(widths).rev() {
                let mut panels: Vec<(usize, Want)> = panels
                    .into_iter()
                    .map(|panel| (panel, self.height_of(panel, width)))
                    .collect();
                let fitting = (2..=panels.len()).take_while(|count| {
                    stacked(panels[..*count].iter().map(|(_, want)| *want)).0 <= self.height
                });
                let rest = panels.split_off(fitting.last().unwrap_or(1));
                if !rest.is_empty() {
                    waiting.push_front((
                        Place::Band,
                        rest.into_iter().map(|(panel, _)| panel).collect(),
                    ));
                }
                band.columns.insert(0, Column { width, panels });
            }
            bands.push(band);
        }
        bands
    }
}

pub(super) fn arrange(page: &Page, lists: &[List], area: Rect) -> Vec<Sheet> {
    let fitter = Fitter {
        page,
        lists,
        width: area.width.into(),
        height: area.height.into(),
    };
    let mut groups: Vec<Vec<Band>> = Vec::new();
    for band in fitter.bands() {
        match groups.last_mut() {
            Some(group)
                if stacked(group.iter().chain([&band]).map(Band::height)).0 <= fitter.height =>
            {
                group.push(band)
            }
            _ => groups.push(vec![band]),
        }
    }
    groups.iter().map(|bands| place(bands, area)).collect()
}

fn place(bands: &[Band], area: Rect) -> Sheet {
    let (mut sheet, mut top) = (Sheet::new(), usize::from(area.y));
    let wants: Vec<Want> = bands.iter().map(Band::height).collect();
    for (band, band_height) in bands.iter().zip(share(&wants, area.height.into(), DOWN)) {
        let mut left = usize::from(area.x);
        for column in &band.columns {
            let (mut y, wants) = (
                top,
                column
                    .panels
                    .iter()
                    .map(|(_, want)| *want)
                    .collect::<Vec<_>>(),
            );
            for ((panel, _), height) in column.panels.iter().zip(share(&wants, band_height, DOWN)) {
                sheet.push((
                    *panel,
                    Rect::new(left as u16, y as u16, column.width as u16, height as u16)
                        .intersection(area),
                ));
                y += height + DOWN;
            }
            left += column.width + ACROSS;
        }
        top += band_height + DOWN;
    }
    sheet
}
