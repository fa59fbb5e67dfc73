//! The confidence that a kind's flat rate reaches over all of its variations.

use crate::{
    domain::*,
    models::{method::LEGAL_CONFIDENCE, pamp::PooledCoverage, rbm::CreditFactor},
    params::Params,
    report::{page::*, pages::view::View},
};

/// The holding periods that are tried, in days, each with the key of its column. The first is one day.
const HOLDING_PERIODS: [(usize, &str); 4] =
    [(1, "1_day"), (3, "3_days"), (4, "4_days"), (6, "6_days")];

/// The floor, with some of what is added to it.
struct FlatRate {
    identity: Identity,
    label: String,
    rate: f64,
}

/// The page of one kind.
pub(crate) fn pooled(view: View<'_>, kind: Kind) -> Page {
    let mut page = Page::new(format!("Pooled: {kind}"), floor_key(kind));
    page.lead = cells![dim(
        "The share of all variations of this kind that a flat rate covers, by holding period. 99% is the least allowed."
    )];
    page.add_panel(
        "confidence",
        Place::Below,
        "Confidence reached",
        confidence_reached(view, kind),
    );
    page
}

fn floor_key(kind: Kind) -> String {
    format!("pamp.{kind}.floor")
}

/// One row for each flat rate, and one column for each holding period.
fn confidence_reached(view: View<'_>, kind: Kind) -> Table {
    let flat_rates = flat_rates(view.run.case.params(), kind);
    let rates: Vec<f64> = flat_rates.iter().map(|flat| flat.rate).collect();
    let by_period: [PooledCoverage; HOLDING_PERIODS.len()] =
        HOLDING_PERIODS.map(|(days, _)| view.run.risk_factors.pooled_coverage(kind, days, &rates));

    let mut table = Table::list();
    table.add_column("applied", "Applied");
    table.add_column("rate", "Rate").tracked();
    for (days, key) in HOLDING_PERIODS {
        table.add_column(key, text::count(days, "day")).main();
    }
    for (place, flat) in flat_rates.into_iter().enumerate() {
        let mut cells = cells![flat.label, percent(flat.rate, 2)];
        for coverage in &by_period {
            let share = coverage.shares[place];
            cells.push(percent(share, 3).tone_if(share < LEGAL_CONFIDENCE, Tone::Bad));
        }
        table.add_row(flat.identity, cells, Link::parameter(&floor_key(kind)));
    }
    let [one_day, ..] = &by_period;
    table.note = cells![dim(formula(format!(
        "From {} one-day variations, over each instrument's whole history.",
        text::fixed(one_day.variations as f64, 0)
    )))];
    table
}

/// The floor alone, with the buffer, and with the credit factor of each run of ratings that share a surplus.
fn flat_rates(params: &Params, kind: Kind) -> Vec<FlatRate> {
    let floor = params.pamp.of(kind).map_or(0.0, |of_kind| of_kind.floor);
    let mut rates = vec![
        FlatRate {
            identity: "floor".into(),
            label: "Floor alone".into(),
            rate: floor,
        },
        FlatRate {
            identity: "buffer".into(),
            label: "With the buffer".into(),
            rate: floor * (1.0 + params.rbm.buffer),
        },
    ];
    let mut first = 1;
    for alike in params.rbm.rating_surplus.chunk_by(|one, next| one == next) {
        let last = first + alike.len() - 1;
        let label = if last > first {
            format!("And ratings {first}–{last}")
        } else {
            format!("And rating {first}")
        };
        let credit_factor = CreditFactor::new(&params.rbm, Some(first), 0.0);
        rates.push(FlatRate {
            identity: (Identity::Ordinal(first), Identity::Ordinal(last)).into(),
            label,
            rate: floor * float(credit_factor.value),
        });
        first = last + 1;
    }
    rates
}
