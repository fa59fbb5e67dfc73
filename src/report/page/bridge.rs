//! BRIDGE: all of this file. It keeps pages compiling that name their parts by wording or position.

use std::ops::RangeInclusive;

use super::*;

fn wording(text: &str) -> Identity {
    Identity::Wording(text.into())
}

impl Identity {
    pub fn is_bridged(&self) -> bool {
        matches!(self, Self::Wording(_))
    }
}

pub(crate) fn col(title: impl Into<String>) -> Column {
    let title = title.into();
    let key = (!title.is_empty()).then(|| key_of(&title).into());
    Column::new(wording(&title), key, title)
}

impl Column {
    pub fn main(self) -> Self {
        Self {
            rank: Rank::Main,
            ..self
        }
    }

    pub fn extra(self) -> Self {
        Self {
            rank: Rank::Extra,
            ..self
        }
    }

    pub fn tracked(self) -> Self {
        Self {
            tracked: true,
            ..self.main()
        }
    }

    pub fn wraps(self) -> Self {
        Self {
            wraps: true,
            ..self
        }
    }

    pub fn sum(self) -> Self {
        Self {
            summed: true,
            ..self
        }
    }
}

pub(crate) trait Pick {
    fn pick(self, table: &Table) -> ColumnHandle;
}

impl Pick for ColumnHandle {
    fn pick(self, _: &Table) -> ColumnHandle {
        self
    }
}

impl<T: AsRef<str> + ?Sized> Pick for &T {
    fn pick(self, table: &Table) -> ColumnHandle {
        ColumnHandle(table.find_column(&wording(self.as_ref())).unwrap_or(0))
    }
}

impl Table {
    pub fn new(columns: impl IntoIterator<Item = Column>) -> Self {
        Self {
            columns: columns.into_iter().collect(),
            ..Self::default()
        }
    }

    pub fn push(&mut self, cells: Vec<Cell>, link: impl Into<Option<Link>>) {
        self.add_row(wording(&cells[0].text(true)), cells, link);
    }

    pub fn term(
        &mut self,
        name: impl Into<Cell>,
        value: impl Into<Cell>,
        from: impl Into<String>,
        link: impl Into<Option<Link>>,
    ) {
        let name = name.into();
        self.add_term(wording(&name.text(true)), name, value, from, link);
    }

    pub fn result(
        &mut self,
        name: &str,
        value: impl Into<Cell>,
        from: impl Into<String>,
        link: impl Into<Option<Link>>,
    ) {
        self.add_result(wording(name), name, value, from, link);
    }

    pub fn menu<'a>(entries: impl IntoIterator<Item = (&'a str, Option<Link>)>) -> Self {
        let mut table = Self::links();
        for (name, link) in entries {
            if let Some(link) = link {
                table.add_link(wording(name), name, link);
            }
        }
        table
    }

    pub(super) fn bridged(mut self) -> Self {
        if let Some((rows_above, label)) = self.cut.take() {
            self.divide_after(rows_above, label);
        }
        self
    }
}

impl Page {
    pub fn tile(&mut self, label: impl Into<String>, value: impl Into<Cell>) {
        let label = label.into();
        self.add_tile(wording(&label), label, value);
    }

    pub fn add(&mut self, place: Place, title: impl Into<String>, body: impl Into<Body>) {
        let title = title.into();
        self.add_panel(wording(&title), place, title, body);
    }

    pub fn add_filled(&mut self, place: Place, title: impl Into<String>, table: Table) {
        let title = title.into();
        self.add_panel_if_filled(wording(&title), place, title, table);
    }

    pub fn bridged(mut self) -> Self {
        if let Some((prefix, id)) = self.subject.take() {
            self.own_parameters = Some(OwnParameters { prefix, id });
        }
        if let Some(row) = self.previewed.take() {
            self.preview_from(self.panels[0].identity.clone(), Some(&row));
        }
        self
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Heat {
    pub corner: String,
    pub rows: Vec<Cell>,
    pub columns: Vec<Cell>,
    pub cells: Vec<Vec<Cell>>,
    pub shades: Vec<Vec<f64>>,
    pub interval: Option<RangeInclusive<usize>>,
    pub chosen: Option<(usize, usize)>,
    pub cursor: (usize, usize),
    pub legend: Vec<(String, Cell)>,
    pub link: Option<Link>,
}

fn legend_entry((label, value): (String, Cell)) -> LegendEntry {
    for marker in [Marker::Chosen, Marker::Interval] {
        if let Some(words) = label.strip_prefix(marker.sign()) {
            return LegendEntry::new(words.trim_start(), value).explaining(marker);
        }
    }
    LegendEntry::new(label, value)
}

impl From<Heat> for Body {
    fn from(heat: Heat) -> Self {
        HeatMap {
            corner: Heading::new(&key_of(&heat.corner), heat.corner),
            rows: heat.rows,
            columns: heat.columns.into_iter().map(Heading::of_data).collect(),
            cells: heat.cells,
            shades: heat.shades,
            interval: heat.interval,
            chosen: heat.chosen.map(Spot::from),
            cursor: heat.cursor.into(),
            legend: heat.legend.into_iter().map(legend_entry).collect(),
            link: heat.link,
        }
        .into()
    }
}
