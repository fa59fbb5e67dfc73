//! An account's risk in one product. Amounts are in the base currency.

use std::collections::BTreeMap;

use super::{
    expiries::ExpirySpreads,
    scan::ScanRanges,
    scenarios::{ScanLosses, ScanScenario},
};
use crate::{domain::*, math::Bounded};

#[derive(Clone, Debug, Default)]
pub(crate) struct ProductMargin {
    pub losses: ScanLosses,
    /// Net units × delta, by expiry.
    pub deltas: BTreeMap<Option<Day>, f64>,
    /// The units of options that are sold.
    pub short_units: f64,
    /// The units of futures that are in delivery, long or short.
    pub delivery_units: f64,
    pub expiry_spreads: ExpirySpreads,
    pub calendar_charge: f64,
    pub spread_credit: f64,
    pub short_option_minimum: f64,
    pub delivery_charge: f64,
    /// What its options are worth; negative if they are sold.
    pub net_liquidation_value: f64,
}

impl ProductMargin {
    /// Fills in the charges, once all positions are in: each is a number of units × its rate in price points.
    ///
    /// KELER CCP, Margining methodology on the derivative markets, "Spread parameter across expiries", for the first.
    pub(super) fn charge(&mut self, ranges: &ScanRanges) {
        self.expiry_spreads = ExpirySpreads::new(&self.deltas, &ranges.pairs);
        self.calendar_charge = self.expiry_spreads.charge(ranges.calendar_charge) / ranges.rate;
        self.short_option_minimum =
            self.short_units * ranges.terms.short_option_minimum / ranges.rate;
        self.delivery_charge = self.delivery_units * ranges.terms.delivery_charge / ranges.rate;
    }

    /// The loss in the worst scenario; 0 if none loses.
    pub fn scan_risk(&self) -> f64 {
        self.losses.iter().fold(0.0, f64::at_least)
    }

    /// The part of the worst loss that is owed to the price, not to volatility or time.
    pub fn price_risk(&self) -> f64 {
        let at_the_worst_price = self.losses.at_either_volatility(self.losses.worst());
        let from_time_alone = self
            .losses
            .at_either_volatility(ScanScenario::UNCHANGED_PRICE);
        (at_the_worst_price - from_time_alone).at_least(0.0)
    }

    pub fn net_delta(&self) -> f64 {
        self.deltas.values().sum()
    }

    /// max(scan risk + calendar charge − spread credit, short option minimum) + delivery charge
    pub fn risk(&self) -> f64 {
        let scanned = self.scan_risk() + self.calendar_charge - self.spread_credit;
        scanned.at_least(self.short_option_minimum) + self.delivery_charge
    }
}
