//! The value of what a doubt about a price is about, as given and as it would be if mended.

use super::{
    concern::{Concern, Reach, Remedy},
    prices::PriceConcerns,
    stake::{Claim, Holding},
};
use crate::{
    domain::*,
    market::Blotter,
    math::Bounded,
    models::{
        book::{Book, Position},
        collateral::{Collateral, ValuedPledge},
        method::Footing,
        power::payments,
    },
    snapshot::{Asset, Trade},
};

/// An option far from the money is worth little and can cost much, so it counts at its worth after this move too.
const OPTION_MOVE: f64 = 0.1;

/// What a run made of one account.
#[derive(Clone, Copy)]
pub(crate) struct Holdings<'a> {
    pub account: AccountId,
    /// None if its positions cannot be valued.
    pub book: Option<&'a Book>,
    /// None if its collateral cannot be valued.
    pub collateral: Option<&'a Collateral>,
    /// None if it is incomplete.
    pub requirement: Option<Money>,
    /// Why it is incomplete, if it is.
    pub unvalued: Option<&'a Unvalued>,
    pub footing: Option<Footing>,
}

impl<'a> Holdings<'a> {
    pub(super) fn positions(self) -> &'a [Position] {
        self.book.map_or(&[], |book| &book.positions)
    }

    pub(super) fn pledges(self) -> &'a [ValuedPledge] {
        self.collateral
            .map_or(&[], |collateral| &collateral.pledges)
    }

    /// Σ |position value|; for power, the unpaid deliveries.
    pub(super) fn gross_value(self, blotter: &Blotter) -> f64 {
        if !blotter.market()[self.account].model.holds_instruments() {
            return payments::unpaid(blotter, self.account, blotter.market().day()).amount;
        }
        self.positions().iter().map(value_of).sum()
    }

    pub(super) fn collateral_value(self) -> f64 {
        self.collateral
            .map_or(0.0, |collateral| collateral.total.to_f64())
    }

    /// The value of the pledges that have a price.
    pub(super) fn pledged_securities(self) -> f64 {
        let pledges = self.pledges().iter();
        let securities = pledges.filter(|valued| matches!(valued.pledge.asset, Asset::Security(_)));
        securities.map(|valued| float(valued.value)).sum()
    }

    /// The claims of the doubts about prices and rates.
    pub(super) fn price_claims(self, blotter: &Blotter, prices: &PriceConcerns) -> Vec<Claim> {
        let mut claims = Vec::new();
        let mut open_trades: Option<Vec<Trade>> = None;
        for position in self.positions() {
            let older = self
                .footing
                .iter()
                .flat_map(|footing| prices.older_jumps(position.instrument, footing));
            for concern in prices.of_holding(position.instrument).iter().chain(older) {
                let all =
                    open_trades.get_or_insert_with(|| blotter.open_trades(self.account).collect());
                let start = all.partition_point(|trade| trade.instrument < position.instrument);
                let end = all.partition_point(|trade| trade.instrument <= position.instrument);
                let held = Held {
                    position,
                    trades: &all[start..end],
                    blotter,
                    prices,
                };
                if let Some(value) = held.at_stake(concern) {
                    claims.push(Claim::new(
                        concern.doubt.clone(),
                        Holding::Position(position.instrument),
                        value,
                    ));
                }
            }
        }
        for valued in self.pledges() {
            let concerns = match valued.pledge.asset {
                Asset::Security(id) => prices.of_holding(id),
                Asset::Cash(currency) => prices
                    .of_currency(currency)
                    .map_or(&[][..], std::slice::from_ref),
            };
            for concern in concerns {
                if let Some(value) = pledge_at_stake(blotter, valued, concern) {
                    claims.push(Claim::new(
                        concern.doubt.clone(),
                        Holding::Pledge(valued.pledge.asset),
                        value,
                    ));
                }
            }
        }
        claims
    }
}

fn value_of(position: &Position) -> f64 {
    (position.units * position.price / position.rate).abs()
}

/// A position with its open trades.
struct Held<'a> {
    position: &'a Position,
    trades: &'a [Trade],
    blotter: &'a Blotter,
    prices: &'a PriceConcerns,
}

impl Held<'_> {
    /// None if the doubt cannot affect the position.
    fn at_stake(&self, concern: &Concern) -> Option<f64> {
        if let Reach::Before(day) = concern.reach
            && !self
                .trades
                .iter()
                .any(|trade| trade.row_day().is_some_and(|date| date < day))
        {
            return None;
        }
        let position = self.position;
        let price = position.price.abs();
        let as_given = position.units.abs() * price.at_least(self.option_price_after_a_move());
        let if_mended = match concern.remedy {
            Remedy::Unknown => 0.0,
            // A closed position still has its gain or loss to convert.
            Remedy::Scale(factor) if position.units == 0.0 => {
                float(position.gain()) * factor.at_least(1.0)
            }
            Remedy::Scale(factor) => position.units * price * factor,
            Remedy::Price(mended) => position.units * mended,
            Remedy::Split { ex_date, ratio } => self.units_after_split(ex_date, ratio) * price,
            Remedy::Jump { day, factor } => {
                let units = self.units_after_split(day, factor).abs();
                units.at_least((position.units * factor).abs()) * price
            }
        };
        let value = as_given.at_least(if_mended.abs()) / position.rate;
        (value != 0.0).then_some(value)
    }

    /// A trade without a date may be from before the split too.
    fn units_after_split(&self, ex_date: Day, ratio: f64) -> f64 {
        let mut quantity = 0.0;
        for trade in self.trades {
            let is_older = trade.row_day() < Some(ex_date);
            quantity += trade.quantity * if is_older { ratio } else { 1.0 };
        }
        quantity * self.blotter.market()[self.position.instrument].multiplier
    }

    /// 0 for anything but an option.
    fn option_price_after_a_move(&self) -> f64 {
        let Some(series) = self.prices.options().find(self.position.instrument) else {
            return 0.0;
        };
        let gain = series
            .gain(OPTION_MOVE, 1.0)
            .at_least(series.gain(-OPTION_MOVE, 1.0));
        self.position.price + gain
    }
}

/// None if the doubt cannot affect the pledge.
fn pledge_at_stake(blotter: &Blotter, valued: &ValuedPledge, concern: &Concern) -> Option<f64> {
    let date = valued.pledge.date;
    let is_reached = match concern.reach {
        Reach::All => true,
        Reach::Positions => false,
        Reach::Before(day) => date.is_some_and(|date| date < day),
    };
    let factor = match (concern.remedy, valued.pledge.asset) {
        (Remedy::Scale(factor) | Remedy::Jump { factor, .. }, _) => factor,
        (Remedy::Split { ex_date, ratio }, _) if date < Some(ex_date) => ratio,
        (Remedy::Price(mended), Asset::Security(id)) => mended / blotter.market().price(id).ok()?,
        _ => 1.0,
    };
    let value = float(valued.value) * factor.at_least(1.0);
    (is_reached && value != 0.0).then_some(value)
}
