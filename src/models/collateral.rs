//! The value of what an account has pledged.

use rust_decimal::Decimal;

use super::book::check_size;
use crate::{
    domain::*,
    market::{Ledger, Market},
    params::CollateralParams,
    snapshot::{Asset, Pledge},
};

/// An account's pledges, valued.
#[derive(Clone, Debug, Default)]
pub(crate) struct Collateral {
    pub pledges: Vec<ValuedPledge>,
    pub total: Money,
}

impl Collateral {
    pub fn of(
        ledger: &Ledger,
        params: &CollateralParams,
        account: AccountId,
    ) -> Result<Self, Unvalued> {
        let pledges = ledger
            .pledges(account)
            .map(|pledge| ValuedPledge::new(ledger.market(), params, account, pledge))
            .collect::<Result<Vec<_>, _>>()
            .map_err(|reason| Unvalued::Collateral(Box::new(reason)))?;
        let total = Money::round(pledges.iter().map(|pledge| pledge.value).sum());
        Ok(Self { pledges, total })
    }
}

/// One row of the `collateral` table, with the terms of its value.
#[derive(Clone, Debug)]
pub(crate) struct ValuedPledge {
    pub pledge: Pledge,
    /// Price × multiplier; 1 for cash.
    pub unit_value: f64,
    pub haircut: f64,
    /// Units of its currency per one of the base.
    pub rate: f64,
    pub barred: Option<Bar>,
    /// In the base currency, not rounded.
    pub value: Decimal,
}

impl ValuedPledge {
    /// Value = amount × unit value × (1 − haircut) ÷ FX rate.
    fn new(
        market: &Market,
        params: &CollateralParams,
        account: AccountId,
        pledge: Pledge,
    ) -> Result<Self, Unvalued> {
        let (currency, unit_value, barred) = match pledge.asset {
            Asset::Cash(currency) => (currency, Decimal::ONE, None),
            Asset::Security(id) => {
                let unit_value =
                    checked_decimal(market.price(id)?)? * decimal(market[id].multiplier);
                (
                    market[id].currency,
                    unit_value,
                    Bar::of(market, account, id),
                )
            }
        };
        let haircut = match pledge.haircut {
            _ if barred.is_some() => 1.0,
            Some(own) => own,
            None if pledge.asset == Asset::Cash(market.base()) => 0.0,
            None => params.haircut,
        };
        let rate = market.rate(currency)?;
        check_size(pledge.amount * float(unit_value), rate, || {
            Unvalued::PledgeTooLarge {
                place: market.place(pledge.origin).into(),
            }
        })?;
        Ok(Self {
            pledge,
            unit_value: float(unit_value),
            haircut,
            rate,
            barred,
            value: decimal(pledge.amount) * unit_value * (Decimal::ONE - decimal(haircut))
                / decimal(rate),
        })
    }
}

/// Why a pledge counts as nothing.
#[derive(Clone, Copy, Debug, PartialEq, strum::IntoStaticStr)]
pub(crate) enum Bar {
    #[strum(serialize = "the member's own issue")]
    OwnIssue,
    #[strum(serialize = "not a security")]
    NoSecurity,
    #[strum(serialize = "past its maturity")]
    Matured,
}

impl Bar {
    fn of(market: &Market, account: AccountId, id: InstrumentId) -> Option<Self> {
        let instrument = &market[id];
        if market.is_own_issue(account, id) {
            Some(Self::OwnIssue)
        } else if !instrument.kind.is_cash() {
            Some(Self::NoSecurity)
        } else if instrument
            .bond
            .is_some_and(|bond| bond.maturity < market.day())
        {
            Some(Self::Matured)
        } else {
            None
        }
    }

    /// What the pledged instrument is, to follow "is".
    pub fn words(self) -> &'static str {
        self.into()
    }
}
