//! How far an underlying's grid reaches: from its price and its volatilities to the moves up and down.

use super::figures::{group_parameter, why_unmodelled};
use crate::{
    domain::*,
    models::coh::{CohMargin, Underlying, UnderlyingMargin, VolatilityType},
    params::MinRangeOn,
    report::{page::*, pages::view::View},
    snapshot::Instrument,
};

/// Where a figure is from, in words and as a link.
struct Source {
    words: String,
    link: Option<Link>,
}

impl Source {
    fn new(words: impl Into<String>, link: impl Into<Option<Link>>) -> Self {
        Self {
            words: words.into(),
            link: link.into(),
        }
    }
}

/// The steps from an underlying's price and volatilities to the reach of its grid.
pub(super) fn range_terms(
    view: View<'_>,
    margin: &CohMargin,
    line: &UnderlyingMargin<'_>,
) -> Table {
    let mut terms = Table::terms();
    add_price_terms(view, &mut terms, line);
    add_volatility_terms(view, &mut terms, margin, line);
    add_move_terms(&mut terms, margin, line);
    terms
}

/// What a volatility is called, such as `σ, EWMA`.
pub(super) fn volatility_label(kind: VolatilityType) -> &'static str {
    match kind {
        VolatilityType::Ewma => "σ, EWMA",
        VolatilityType::Default => "σ, default",
        VolatilityType::Bottom => "σ, bottom",
        VolatilityType::Minimum => "σ, minimum",
        VolatilityType::WrongWay => "σ, wrong way",
    }
}

/// Adds the price, and a bond's yield.
fn add_price_terms(view: View<'_>, terms: &mut Table, line: &UnderlyingMargin<'_>) {
    let range = &line.exposure.range;
    match line.underlying() {
        Underlying::Currency(currency) => {
            let from = format!("1 ÷ {}", text::number(range.price.recip()));
            terms.add_term(
                "price",
                "Price",
                price(range.price),
                from,
                Link::Rates(currency),
            );
        }
        Underlying::Instrument(id) => {
            let (from, link) = view.price_source(id);
            terms.add_term("price", "Price", price(range.price), from, link);
            if let Some(yields) = &range.yields {
                let bond = &view.market()[id];
                terms.add_term(
                    "yield",
                    "Yield",
                    percent(yields.yield_rate, 4),
                    bond_in_words(bond),
                    view.line_link(bond.origin),
                );
            }
        }
    }
}

/// A bond's coupon, maturity, rating and category, as far as they are given.
fn bond_in_words(instrument: &Instrument) -> String {
    let flows = instrument
        .bond
        .map(|bond| format!("{} to {}", text::rate(bond.coupon), bond.maturity));
    let facts = [
        flows.as_deref(),
        instrument.rating.as_deref(),
        instrument.category.as_deref(),
    ];
    let given: Vec<&str> = facts.into_iter().flatten().collect();
    given.join(", ")
}

/// Adds each yearly volatility that applies, and the daily one that the largest comes to.
fn add_volatility_terms(
    view: View<'_>,
    terms: &mut Table,
    margin: &CohMargin,
    line: &UnderlyingMargin<'_>,
) {
    let range = &line.exposure.range;
    let params = &margin.universe.params;
    for (kind, daily) in range.volatilities.iter() {
        let source = volatility_source(view, margin, line, kind);
        let is_used = kind == range.volatility_type;
        let from = if is_used {
            format!("used, as the largest; {}", source.words)
        } else {
            source.words
        };
        let yearly = percent(daily * params.yearly(), 2).tone_if(is_used, Tone::Strong);
        terms.add_term(
            ("sigma", kind.word()),
            volatility_label(kind),
            yearly,
            from,
            source.link,
        );
    }
    let from = format!(
        "{} ÷ √{}",
        text::percent(range.sigma * params.yearly()),
        params.days_per_year
    );
    terms.add_term(
        "daily sigma",
        "Daily σ",
        percent(range.sigma, 4),
        from,
        None,
    );
}

fn volatility_source(
    view: View<'_>,
    margin: &CohMargin,
    line: &UnderlyingMargin<'_>,
    kind: VolatilityType,
) -> Source {
    let underlying = line.underlying();
    let group = line.group.group;
    match kind {
        VolatilityType::Ewma => {
            let lambda = margin.universe.params.lambda;
            let returns = margin.universe.ewmas.get(underlying).returns;
            Source::new(
                format!("λ {lambda} over {returns} returns"),
                Link::Returns(underlying),
            )
        }
        VolatilityType::Default => {
            let why = why_unmodelled(margin, underlying).unwrap_or_default();
            Source::new(
                format!("no EWMA: {why}"),
                group_parameter(group, "default_vol"),
            )
        }
        VolatilityType::Bottom => bottom_source(view, margin, line),
        VolatilityType::Minimum
            if margin.universe.params.of(group).min_range_on == Some(MinRangeOn::Yield) =>
        {
            Source::new(
                "gives the minimum range of the yield",
                group_parameter(group, "min_range_on"),
            )
        }
        VolatilityType::Minimum => Source::new(
            "gives the minimum range",
            group_parameter(group, "min_range"),
        ),
        VolatilityType::WrongWay => Source::new(
            "the member's own share",
            Link::parameter("coh.wrong_way_vol"),
        ),
    }
}

/// The bottom volatility is the instrument's own, else its group's, else that of its long history.
fn bottom_source(view: View<'_>, margin: &CohMargin, line: &UnderlyingMargin<'_>) -> Source {
    if let Underlying::Instrument(id) = line.underlying()
        && view.market()[id].bottom_vol.is_some()
    {
        return Source::new(
            "the instrument's own",
            view.line_link(view.market()[id].origin),
        );
    }
    let params = &margin.universe.params;
    let group = line.group.group;
    if params.of(group).bottom_vol.is_some() {
        return Source::new(
            "the group's, or its bucket's",
            group_parameter(group, "bottom_vol"),
        );
    }
    let known = match line.underlying() {
        Underlying::Instrument(id) => view.market().history(id).returns().len(),
        Underlying::Currency(_) => params.bottom_days,
    };
    let deviation = if known < params.bottom_days {
        format!(
            "deviation of only {known} returns, short of {}",
            params.bottom_days
        )
    } else {
        format!("deviation of {} returns", params.bottom_days)
    };
    if let Underlying::Instrument(id) = line.underlying()
        && let Some(day) = margin.universe.background.bottom_kept_from(id)
    {
        return Source::new(
            format!("{deviation}, as of {day}"),
            Link::parameter("coh.bottom_update"),
        );
    }
    Source::new(deviation, Link::parameter("coh.bottom_days"))
}

/// Adds the moves of the top row and of the bottom one.
fn add_move_terms(terms: &mut Table, margin: &CohMargin, line: &UnderlyingMargin<'_>) {
    let range = &line.exposure.range;
    let group = line.group.group;
    let params = margin.universe.params.of(group);
    terms.add_result(
        "move up",
        "Move up",
        percent(range.move_up, 2),
        format!("{} × daily σ", params.sigmas_up),
        group_parameter(group, "sigmas_up"),
    );
    let is_capped = range.move_down < params.sigmas_down * range.sigma;
    let cap = match range.yields {
        _ if !is_capped => "",
        None => ", at most 100%",
        Some(_) => ", cut short where the price has passed the minimum range",
    };
    terms.add_result(
        "move down",
        "Move down",
        percent(range.move_down, 2),
        format!("{} × daily σ{cap}", params.sigmas_down),
        group_parameter(group, "sigmas_down"),
    );
}
