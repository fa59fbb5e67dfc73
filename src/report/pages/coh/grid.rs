//! One underlying's grid of profits and losses.

use super::{
    choice::choice_terms,
    figures::{account_of, currency_of, line_of, margin_of},
    heat::{cursor_or, shaded, spot},
    legs::{greek_terms, legs},
    range::{range_terms, volatility_label},
};
use crate::{
    domain::*,
    engine::Halt,
    models::coh::{
        CENTRE, COLUMNS, CohMargin, GridCell, ROWS, ScanningRange, Underlying, UnderlyingMargin,
        YieldGrid,
    },
    report::{page::*, pages::view::View},
};

/// The CSV header and the label of each column of a price's grid, from the lowest volatility to the highest.
const VOLATILITY_COLUMNS: [(&str, &str); COLUMNS] = [
    ("vol_−_−", "vol − −"),
    ("vol_−", "vol −"),
    ("vol_0", "vol 0"),
    ("vol_+", "vol +"),
    ("vol_+_+", "vol + +"),
];
const BASIS_POINTS_IN_ONE: f64 = 1e4;

/// The page of one underlying of an account.
pub(crate) fn grid(
    view: View<'_>,
    account: AccountId,
    underlying: Underlying,
) -> Result<Page, Halt> {
    let margin = margin_of(view, account)?;
    let line = line_of(margin, underlying)?;
    let title = match underlying {
        Underlying::Instrument(id) => view.market()[id].label(),
        Underlying::Currency(currency) => currency.to_string(),
    };
    let mut page = Page::new(title, format!("coh.{}", line.group.group));
    page.add_panel(
        "grid",
        Place::Below,
        "Profit and loss",
        picture(view, margin, &line),
    );
    page.add_panel(
        "range",
        Place::Beside,
        "Range",
        range_terms(view, margin, &line),
    );
    page.add_panel(
        "choice",
        Place::Below,
        "Chosen cell",
        choice_terms(margin, &line),
    );
    page.add_panel_if_filled(
        "positions",
        Place::Band,
        "Positions",
        legs(view, margin, &line),
    );
    if let Some(greeks) = margin.greeks(&line) {
        page.add_panel("greeks", Place::Beside, "Greeks", greek_terms(&greeks));
    }
    Ok(page)
}

/// The grid as a heat map, with the interval and the cell that the group's worst scenario picks.
fn picture(view: View<'_>, margin: &CohMargin, line: &UnderlyingMargin<'_>) -> HeatMap {
    let range = &line.exposure.range;
    let worst = line.group.worst_cell;
    let chosen = line.chosen_cell(worst);
    let cursor = cursor_or(view, chosen);
    let mut map = shaded(&line.exposure.grid());
    match &range.yields {
        Some(yields) => label_with_yields(&mut map, range, yields),
        None => label_with_prices(&mut map, range, currency_of(view, line.underlying())),
    }
    map.interval = Some(line.rows(worst));
    map.chosen = Some(spot(chosen));
    map.cursor = spot(cursor);
    map.legend = legend(view, margin, line, cursor);
    map.link = Some(Link::GridRow(
        account_of(margin),
        line.underlying(),
        cursor.row,
    ));
    map
}

/// Labels the rows with prices, and the columns with shifts of the volatility.
fn label_with_prices(map: &mut HeatMap, range: &ScanningRange, currency: Currency) {
    map.corner = Heading::of_data(currency.code());
    let decimals = price_decimals(range.price);
    for row in 0..ROWS {
        let label = fixed(range.row_price(row), decimals);
        map.rows.push(label.tone_if(row == CENTRE, Tone::Strong));
    }
    for (key, label) in VOLATILITY_COLUMNS {
        map.columns.push(Heading::new(key, label));
    }
}

/// Enough decimals to tell the rows around a price apart.
fn price_decimals(price: f64) -> usize {
    const TINY_PRICE: f64 = 0.1;
    const SMALL_PRICE: f64 = 10.0;
    if price < TINY_PRICE {
        6
    } else if price < SMALL_PRICE {
        4
    } else {
        2
    }
}

/// Labels a bond's rows with yields, and its columns with what they add to those.
fn label_with_yields(map: &mut HeatMap, range: &ScanningRange, yields: &YieldGrid) {
    map.corner = Heading::new("yield", "Yield");
    for row in 0..ROWS {
        let label = percent(yields.moved_yield(range.row_move(row)), 3);
        map.rows.push(label.tone_if(row == CENTRE, Tone::Strong));
    }
    for column in 0..COLUMNS {
        let spread = text::signed(text::number(yields.spread(column) * BASIS_POINTS_IN_ONE));
        map.columns
            .push(Heading::of_data(formula(format!("{spread} bp"))));
    }
}

/// What the markers stand for, and the figures that the grid is built from.
fn legend(
    view: View<'_>,
    margin: &CohMargin,
    line: &UnderlyingMargin<'_>,
    cursor: GridCell,
) -> Vec<LegendEntry> {
    let range = &line.exposure.range;
    let haircut = money(line.haircut()).tone(Tone::Strong);
    let mut legend = vec![
        LegendEntry::new(format!("Haircut {}", view.market().base()), haircut)
            .explaining(Marker::Chosen),
        LegendEntry::new("Interval", interval_in_percent(line)).explaining(Marker::Interval),
    ];
    if range.yields.is_some() {
        legend.push(LegendEntry::new(
            "Price here",
            fixed(range.cell_price(cursor), 3),
        ));
    }
    let yearly_sigma = range.sigma * margin.universe.params.yearly();
    legend.extend([
        LegendEntry::new("Worst case", money(line.exposure.worst_case())),
        LegendEntry::new("Net units", fixed(line.exposure.holding.units, 0)),
        LegendEntry::new(
            volatility_label(range.volatility_type),
            percent(yearly_sigma, 2),
        ),
        LegendEntry::new("Move up", percent(range.move_up, 2)),
        LegendEntry::new("Move down", percent(range.move_down, 2)),
    ]);
    legend
}

/// The moves between which the group's worst scenario puts the underlying.
fn interval_in_percent(line: &UnderlyingMargin<'_>) -> Cell {
    let Some(interval) = line.interval(line.group.worst_cell) else {
        return "whole grid".into();
    };
    let lower = text::signed(text::fixed(interval.lower.relative_move * 100.0, 1));
    let upper = text::signed(text::fixed(interval.upper.relative_move * 100.0, 1));
    formula(format!("{lower}…{upper}%"))
}
