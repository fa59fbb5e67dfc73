//! The sorted variations of a risk factor's parameter sets, as tables.

use crate::{
    domain::*,
    models::pamp::{FactorSource, RiskFactor, SetFigures, Variation},
    report::{page::*, pages::view::View},
};

/// One parameter set of a risk factor, with its variations from the largest down.
pub(super) struct SortedSet<'a> {
    factor: &'a RiskFactor,
    pub figures: &'a SetFigures,
    pub variations: Vec<Variation>,
}

impl<'a> SortedSet<'a> {
    /// The sets of an instrument's risk factor, in the order of the parameters; none if it has no risk factor.
    pub fn all(view: View<'a>, id: InstrumentId) -> Vec<Self> {
        let factors = &view.run.risk_factors;
        let Some(factor) = factors.get(id) else {
            return Vec::new();
        };
        let sets = factor.sets.iter().map(|figures| Self {
            factor,
            figures,
            variations: factors.sorted_variations(id, &figures.set),
        });
        sets.collect()
    }

    pub fn title(&self) -> String {
        let set = self.figures.set;
        format!(
            "{} days · {}-day · {} outside",
            set.lookback, set.holding_days, self.figures.tail.outside
        )
    }

    /// The variations, with the confidence level's cut. One of the size `full_bar` fills its bar.
    pub fn table(&self, view: View<'_>, id: InstrumentId, full_bar: f64) -> Table {
        let set = self.figures.set;
        let outside = self.figures.tail.outside;
        let mut table = Table::list();
        table.add_column("#", "#");
        table.add_column("date", "Date");
        table.add_column("variation", "Variation").main();
        table.add_unwritten_column();
        table.add_column("cut", "Cut").main();
        for (rank, variation) in (1..).zip(&self.variations) {
            let label = self.label_of(rank);
            let cells = cells![
                dim(rank),
                view.market().days()[variation.t],
                percent(variation.value, 2)
                    .signed()
                    .tone_if(rank == outside, label.tone),
                bar(variation.value.abs() / full_bar).tone_if(rank <= outside, Tone::Bad),
                label,
            ];
            let span = (variation.t - set.holding_days, variation.t);
            table.add_row(Identity::Ordinal(rank), cells, Link::Closes(id, Some(span)));
        }
        table.divide_after(outside, text::rate(set.confidence.level));
        table.start = outside.saturating_sub(1);
        if self.figures.is_complete() {
            table.note = self.nor_mar_note();
        }
        table
    }

    /// Names the variations on either side of the cut.
    fn label_of(&self, rank: usize) -> Cell {
        let outside = self.figures.tail.outside;
        if rank == outside {
            Cell::from("MaxMar").tone(tone_of_figure(self.decides(self.figures.max_mar)))
        } else if rank == outside + 1 {
            dim("MinMar")
        } else {
            Cell::default()
        }
    }

    /// NorMar, with its formula.
    fn nor_mar_note(&self) -> Vec<Cell> {
        let figures = self.figures;
        let tone =
            tone_of_figure(self.decides(figures.nor_mar) && figures.nor_mar > figures.max_mar);
        let from = format!(
            " = {} × σ {}%",
            figures.set.confidence.z,
            text::fixed(figures.tail.deviation * 100.0, 3)
        );
        cells![
            Cell::from("NorMar ").tone(tone),
            percent(figures.nor_mar, 2).tone(tone),
            dim(formula(from)),
        ]
    }

    /// Whether a figure is the risk factor itself.
    fn decides(&self, figure: f64) -> bool {
        self.factor.source == FactorSource::Calculated && self.factor.calculated == Some(figure)
    }
}

fn tone_of_figure(decides: bool) -> Tone {
    if decides { Tone::Warn } else { Tone::Strong }
}

/// Every set's variations in one table, for a file.
pub(crate) fn variations(view: View<'_>, id: InstrumentId) -> Table {
    let mut table = Table::list();
    table.add_column("lookback", "Lookback");
    table.add_column("holding_days", "Holding days");
    table.add_column("rank", "Rank");
    table.add_column("date", "Date");
    table.add_column("from", "From");
    table.add_column("to", "To");
    table.add_column("variation", "Variation");
    table.add_column("outside", "Outside");
    for (number, sorted) in SortedSet::all(view, id).iter().enumerate() {
        let set = sorted.figures.set;
        for (rank, variation) in (1..).zip(&sorted.variations) {
            let is_outside = rank <= sorted.figures.tail.outside;
            let cells = cells![
                set.lookback,
                set.holding_days,
                rank,
                view.market().days()[variation.t],
                price(variation.from),
                price(variation.to),
                percent(variation.value, 2),
                is_outside.to_string(),
            ];
            table.add_row(
                (Identity::Ordinal(number), Identity::Ordinal(rank)),
                cells,
                None,
            );
        }
    }
    table
}
