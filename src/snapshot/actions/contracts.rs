//! What a split does to the futures and options on the share, and to the terms of their products.
//!
//! Contracts are adjusted by the ratio: there are more of them, at a lower price and strike, with the same multiplier.

use std::collections::BTreeSet;

use super::{Action, ActionContext, Actions, MissedSplit, Restatement};
use crate::{
    domain::{Dated, Day, InstrumentId, Kind, ProductId, Time, text},
    snapshot::{
        Instrument, Prices, Product, ProductTerms, SpreadRule, limits::LONGEST_CHAIN, read::Reader,
        schema::ActionsTable,
    },
};

/// Gives each future the splits of what it is on, and finds the options that lack a row for one.
///
/// An option does not follow by itself, since nothing shows whether its strike in `instruments` is the new one.
pub(super) fn follow_underlyings(
    actions: &mut Actions,
    reader: &mut Reader<'_>,
    context: ActionContext<'_>,
    prices: &Prices,
) {
    let stated = actions.clone();
    let first_days = first_days(context, prices);
    for (position, contract) in context.instruments.rows.iter().enumerate() {
        let id = InstrumentId::from(position);
        for (underlying, split) in splits_under(&stated, context, id) {
            match stated.on(id, split.ex_date) {
                Some(own) if own.ratio == split.ratio => {}
                Some(own) => refuse_ratio(reader, own, context.instruments.row(underlying), &split),
                None if contract.kind == Kind::Future => actions.inherit(id, split),
                None if lives_across(contract, first_days[position], split.ex_date) => {
                    actions.miss(id, MissedSplit { underlying, split });
                }
                None => {}
            }
        }
    }
}

impl Actions {
    /// Adds a split without its dividend, which a future's price has allowed for all along.
    fn inherit(&mut self, future: InstrumentId, split: Action) {
        let own = &mut self.by_instrument[future.index()];
        if let Err(place) = own.binary_search_by_key(&split.ex_date, |known| known.ex_date) {
            let dividend = 0.0;
            own.insert(place, Action { dividend, ..split });
        }
    }

    fn miss(&mut self, option: InstrumentId, missed: MissedSplit) {
        let first = self.missed_splits.entry(option).or_insert(missed);
        if missed.split.ex_date < first.split.ex_date {
            *first = missed;
        }
    }
}

/// The splits of all that an instrument is on, the nearest underlying's first.
fn splits_under(
    stated: &Actions,
    context: ActionContext<'_>,
    id: InstrumentId,
) -> Vec<(InstrumentId, Action)> {
    let chain = std::iter::successors(Some(id), |id| underlying_of(context, *id));
    let mut splits = Vec::new();
    for underlying in chain.take(LONGEST_CHAIN).skip(1) {
        let own = stated.of(underlying).iter();
        splits.extend(
            own.filter(|action| action.is_split())
                .map(|split| (underlying, *split)),
        );
    }
    splits
}

/// What a future or an option is on: its own `underlying`, else that of its product's last row up to its expiry.
fn underlying_of(context: ActionContext<'_>, id: InstrumentId) -> Option<InstrumentId> {
    let contract = context.instruments.row(id);
    if contract.underlying.is_some() {
        return contract.underlying;
    }
    let rows = &context.products[contract.product?.index()].terms;
    let terms = rows.on(contract.expiry.unwrap_or(Day::LAST))?;
    Some(terms.underlying)
}

/// For each instrument, the first day on which it has a close, a mark or a trade.
fn first_days(context: ActionContext<'_>, prices: &Prices) -> Vec<Day> {
    let mut first_days = vec![Day::LAST; prices.histories.len()];
    for (position, history) in prices.histories.iter().enumerate() {
        if !history.closes.is_empty() {
            first_days[position] = prices.days[history.first];
        }
        let id = InstrumentId::from(position);
        let earlier = (id, Day::FIRST, Time(0))..(id, first_days[position], Time(0));
        if let Some(((_, day, _), _)) = prices.marks.range(earlier).next() {
            first_days[position] = *day;
        }
    }
    for trade in context.trades.by_account.iter().flatten() {
        let first = &mut first_days[trade.instrument.index()];
        *first = trade.row_day().unwrap_or(Day::LAST).min(*first);
    }
    first_days
}

fn lives_across(contract: &Instrument, first_day: Day, ex_date: Day) -> bool {
    first_day < ex_date && contract.expiry.is_none_or(|expiry| ex_date <= expiry)
}

fn refuse_ratio(reader: &mut Reader<'_>, own: &Action, underlying: &Instrument, split: &Action) {
    let expected = format!(
        "{}, the ratio of its underlying {} ({})",
        text::number(split.ratio),
        underlying.id,
        reader.place(split.origin)
    );
    reader.refuse_number(own.origin, ActionsTable::RATIO, own.ratio, &expected);
}

/// Gives each product its ranges and charges in the units of every day. `as_of` is the day of an undated row.
pub(in crate::snapshot) fn restate_products(
    products: &mut [Product],
    actions: &Actions,
    as_of: Day,
) {
    for product in products {
        let ex_dates = split_dates(product, actions);
        product.terms = restated(&product.terms, ex_dates, as_of, |terms, from, to| {
            terms.restated(actions.between(terms.underlying, from, to))
        });
    }
}

/// Gives each spread its legs' ratios in the units of every day.
pub(in crate::snapshot) fn restate_spreads(
    spreads: &mut [Dated<SpreadRule>],
    products: &[Product],
    actions: &Actions,
    as_of: Day,
) {
    for spread in spreads {
        let legs = spread.versions().flat_map(|(_, rule)| rule.legs);
        let ex_dates =
            legs.flat_map(|(product, _)| split_dates(&products[product.index()], actions));
        *spread = restated(spread, ex_dates.collect(), as_of, |rule, from, to| {
            let mut rule = *rule;
            for (product, ratio) in &mut rule.legs {
                if let Some(underlying) = product_underlying(products, *product, from.max(to)) {
                    *ratio = actions.between(underlying, from, to).quantity(*ratio);
                }
            }
            rule
        });
    }
}

fn product_underlying(products: &[Product], product: ProductId, day: Day) -> Option<InstrumentId> {
    let rows = &products[product.index()].terms;
    Some(rows.on(day).or(rows.first())?.underlying)
}

/// The ex-dates of the splits of all that a product is on.
fn split_dates(product: &Product, actions: &Actions) -> BTreeSet<Day> {
    let rows = product.terms.versions();
    rows.flat_map(|(_, terms)| actions.of(terms.underlying))
        .filter(|action| action.is_split())
        .map(|split| split.ex_date)
        .collect()
}

/// A row's versions, with a further one from each of `ex_dates`. `restate` takes a version from one day's units to another's.
fn restated<T>(
    rows: &Dated<T>,
    ex_dates: BTreeSet<Day>,
    as_of: Day,
    restate: impl Fn(&T, Day, Day) -> T,
) -> Dated<T> {
    let written_starts = rows.versions().map(|(valid_from, _)| valid_from);
    let mut versions = Dated::default();
    for start in written_starts.chain(ex_dates.into_iter().map(Some)) {
        let valid = rows
            .versions()
            .rfind(|(valid_from, _)| *valid_from <= start);
        if let Some((valid_from, row)) = valid {
            let before_every_day = Day::FIRST - 1;
            let to = start.unwrap_or(before_every_day);
            versions.insert(start, restate(row, valid_from.unwrap_or(as_of), to));
        }
    }
    versions
}

impl ProductTerms {
    /// These terms with their price points in other units of the underlying.
    fn restated(&self, units: Restatement<'_>) -> Self {
        Self {
            price_scan: self.price_scan.map(|scan| units.points(scan)),
            calendar_charge: self.calendar_charge.map(|charge| units.points(charge)),
            short_option_minimum: units.points(self.short_option_minimum),
            delivery_charge: units.points(self.delivery_charge),
            ..self.clone()
        }
    }
}
