//! One account: what all models share. Its headline, its call, its collateral, positions and trades.

use super::{View, accounts, coh, model_topic, operand, rbm};
use crate::{
    domain::{
        text::{count, number},
        *,
    },
    engine::{AccountResult, Halt, Margin},
    models::book::{self, Book, Position},
    report::page::*,
    snapshot::Asset,
};

pub(crate) fn page(view: View<'_>, id: AccountId) -> Result<Page, Halt> {
    let (result, account) = (view.run.account(id), &view.snapshot()[id]);
    let name = account.name.as_ref().unwrap_or(view.member_name(account.member));
    let mut page = Page::new(format!("{} {name}", account.id), model_topic(account.model));
    page.tile("Status", result.status());
    page.tile("Requirement", result.requirement);
    match result.call {
        Some(call) if call.status == Status::Surplus => page.tile("Surplus", Money::ZERO - call.shortfall),
        call => page.tile("Shortfall", Cell::from(call.map(|call| call.shortfall)).tone(Tone::Bad)),
    }
    page.tile("Collateral", result.collateral_value());
    page.tile("Used", accounts::used(result));
    match &result.margin {
        Ok(Margin::Rbm(margin)) => rbm::account(view, &mut page, result, margin),
        Ok(Margin::Coh(margin)) => coh::account(view, &mut page, result, margin),
        Ok(Margin::Power(margin)) => super::power::account(view, &mut page, result, margin),
        Ok(Margin::Derivatives(margin)) => super::derivatives::account::page(view, &mut page, result, margin),
        Err(reason) => {
            page.add(
                Place::Below,
                "Why it has no figure",
                Body::Text(format!("{reason}. It is left out of all totals.")),
            );
            let open = view.snapshot().trades.by_account[id.index()]
                .iter()
                .filter(|trade| book::is_open(view.market(), trade));
            page.add_filled(Place::Below, "Open trades", trades(view, open));
        }
    }
    page.add_filled(Place::Band, "Collateral", holdings(view, result));
    page.add_filled(Place::Beside, "Go further", further(id, account.model, result));
    page.add_filled(Place::Beside, "Notices", view.notices(&view.run.account_notices(id)));
    Ok(page)
}

fn further(id: AccountId, model: Model, result: &AccountResult) -> Table {
    let (mut table, holds) = (Table::new([col("Further")]), model != Model::Power);
    let links = [
        ("Back-test and procyclicality", Link::AccountTest(id, model), true),
        ("Stress losses", Link::Stress(id), holds),
        ("What closing a position releases", Link::Simulate(id, None), holds),
        ("rbm against coh", Link::Challenger(id), matches!(model, Model::Rbm | Model::Coh)),
    ];
    links
        .into_iter()
        .filter(|(.., applies)| *applies && result.requirement.is_some())
        .for_each(|(name, link, _)| table.push(cells![name], link));
    table
}

/// All the pages that explain an account, its own first.
pub(crate) fn explained(view: View<'_>, id: AccountId) -> Result<Vec<Page>, Halt> {
    let mut links = vec![Link::Account(id)];
    if let Some(margin) = view.run.account(id).coh() {
        links.extend(margin.groups.iter().map(|group| Link::Reference(id, group.group)));
        links.extend(margin.lines().map(|line| Link::Grid(id, line.underlying())));
        links.extend((margin.equal_spread > 0.0).then_some(Link::Spreads(id)));
        links.extend(margin.member_stress.as_ref().map(|_| Link::LargePosition(id)));
        links.extend((margin.liquidity > 0.0).then_some(Link::Liquidity(id)));
    }
    links.extend(view.run.account(id).power().map(|_| Link::Limit(id)));
    links.extend(
        view.run
            .account(id)
            .derivatives()
            .into_iter()
            .flat_map(|margin| margin.products.keys())
            .map(|product| Link::Scan(id, *product)),
    );
    links.iter().map(|link| view.build(link)).collect()
}

/// The last terms of every model's calculation.
pub(super) fn call_terms(view: View<'_>, terms: &mut Table, result: &AccountResult) {
    let (Some(call), Some(collateral), Some(required)) = (result.call, &result.collateral, result.requirement) else {
        return;
    };
    let (model, moment, held) = (view.snapshot()[result.id].model, view.market().moment, collateral.total);
    let from = format!("{}, after haircuts", count(collateral.holdings.len(), "holding"));
    terms.term("Collateral", cents(held.to_f64()), from, Link::Collateral(result.id));
    let due = call.due(model, moment, &view.snapshot().calendar).map(|due| format!(", due {due}")).unwrap_or_default();
    let threshold = Link::parameter("rbm.threshold_amount").filter(|_| call.threshold > Money::ZERO);
    let (shortfall, sum) = (cents(call.shortfall.to_f64().abs()), format!("{required} − {held}"));
    match call.status {
        Status::Surplus => {
            let release = if call.releasable > Money::ZERO { "releasable" } else { "not releasable after this run" };
            terms.result("Surplus", shortfall, format!("{held} − {required}, {release}"), None);
        }
        Status::Deficit => {
            terms.result("Deficit", shortfall, format!("{sum}, within the threshold of {}", call.threshold), threshold)
        }
        Status::PreliminaryCall => {
            terms.result("Preliminary call", shortfall, format!("{sum}, final after the second run"), None)
        }
        _ => terms.result("Call", shortfall, format!("{sum}{due}"), threshold),
    }
}

fn holdings(view: View<'_>, result: &AccountResult) -> Table {
    let columns =
        [col("Asset"), col("Amount"), col("Unit value"), col("Haircut"), col("FX rate"), col("Value").tracked().sum()];
    let mut table = Table::new(columns.into_iter().chain([col("Note").extra()]));
    for holding in result.collateral.iter().flat_map(|collateral| &collateral.holdings) {
        let asset = match holding.pledge.asset {
            Asset::Cash(currency) => format!("{currency} cash"),
            Asset::Security(id) => view.snapshot()[id].id.to_string(),
        };
        let row = cells![
            asset,
            quantity(holding.pledge.amount),
            quantity(holding.unit_value),
            percent(holding.haircut, 1),
            fixed(holding.rate, 4),
            cents(float(holding.value)),
            holding.barred.map(|bar| Cell::from(bar.words()).tone(Tone::Warn)),
        ];
        table.push(row, view.line_link(holding.pledge.origin));
    }
    table.largest_first("Value")
}

pub(super) fn collateral(view: View<'_>, id: AccountId) -> Result<Page, Halt> {
    let mut page = Page::new("Collateral", "collateral");
    page.lead = cells![dim("Value = amount × unit value × (1 − haircut) ÷ FX rate")];
    page.add(Place::Below, "Holdings", holdings(view, view.run.account(id)));
    Ok(page)
}

fn book_of<'a>(view: View<'a>, id: AccountId) -> Result<&'a Book, String> {
    view.run
        .account(id)
        .book
        .as_deref()
        .ok_or_else(|| format!("{} cannot be valued in this run.", view.snapshot()[id].id))
}

pub(super) fn positions(view: View<'_>, id: AccountId) -> Result<Page, Halt> {
    let columns =
        [col("Instrument"), col("Name").extra(), col("Quantity"), col("Price"), col("Ccy"), col("Value").sum()];
    let mut table =
        Table::new(columns.into_iter().chain([col("Traded for").sum().extra(), col("Gain").tracked().sum()]));
    for position in &book_of(view, id)?.positions {
        let instrument = &view.snapshot()[position.instrument];
        let [value, cost, gain] =
            [position.value, position.initial_value, position.gain()].map(|own| money(position.in_base(own)));
        let (held, at, currency) = (quantity(position.quantity), price(position.price), dim(position.currency.code()));
        table.push(
            cells![&instrument.id, instrument.name.as_ref(), held, at, currency, value, cost, gain],
            Link::Position(id, position.instrument),
        );
    }
    let mut page = Page::new("Positions", model_topic(view.snapshot()[id].model));
    page.add(Place::Below, format!("Positions, valued in {}", view.snapshot().base), table);
    Ok(page)
}

pub(super) fn position(view: View<'_>, account: AccountId, id: InstrumentId) -> Result<Page, Halt> {
    let (instrument, model) = (&view.snapshot()[id], view.snapshot()[account].model);
    let position =
        book_of(view, account)?.find(id).ok_or_else(|| format!("{} has no open trade in this run.", instrument.id))?;
    let open = || book::open_trades(view.market(), account, id);
    let (source, link) = view.price_source(id);
    let mut terms = Table::terms();
    terms.term(
        "Quantity",
        quantity(position.quantity),
        format!("net of {}", count(open().count(), "open trade")),
        None,
    );
    terms.term("Price", price(position.price), source, link);
    terms.term("Initial value", cents(float(position.initial_value)), "Σ quantity × multiplier × trade price", None);
    let product = format!(
        "{} × {} × {}",
        number(position.quantity),
        number(instrument.multiplier),
        operand(number(position.price))
    );
    terms.term("Liquidation value", cents(float(position.value)), product, None);
    super::derivatives::account::option_terms(view, &mut terms, id);
    if model == Model::Rbm {
        rbm::position_terms(view, &mut terms, position);
    } else {
        let difference =
            format!("{} − {}", text::cents(float(position.value)), operand(text::cents(float(position.initial_value))));
        terms.result("Gain", cents(float(position.gain())), difference, None);
        in_base(view, &mut terms, position, float(position.gain()));
    }
    let mut page = Page::new(
        instrument.label(),
        if model == Model::Rbm { format!("pamp.{}", instrument.kind) } else { model_topic(model).into() },
    );
    page.add(Place::Below, "How it adds up", terms);
    page.add(Place::Below, "Open trades", trades(view, open()));
    Ok(page)
}

/// The step from a position's currency to the base, if there is one.
pub(super) fn in_base(view: View<'_>, terms: &mut Table, position: &Position, amount: f64) {
    let base = view.snapshot().base;
    if position.currency != base {
        let from = format!("{} ÷ {} {} per {base}", text::cents(amount), number(position.rate), position.currency);
        terms.result(&format!("In {base}"), cents(amount / position.rate), from, Link::Rates(position.currency));
    }
}

fn trades<'a>(view: View<'_>, trades: impl Iterator<Item = &'a crate::snapshot::Trade>) -> Table {
    let columns =
        [col("Instrument"), col("Traded"), col("Time"), col("Quantity").main(), col("Price").main(), col("Settles")];
    let mut table = Table::new(columns.into_iter().chain([col("Cycle").extra(), col("Source").extra()]));
    for trade in trades {
        let row = cells![
            &view.snapshot()[trade.instrument].id,
            trade.date,
            trade.time.map(|time| time.to_string()),
            quantity(trade.quantity),
            trade.price.map_or(dim("at close"), price),
            trade.settlement,
            trade.cycle.map(usize::from),
            dim(view.snapshot().place(trade.origin)),
        ];
        table.push(row, view.line_link(trade.origin));
    }
    table
}
