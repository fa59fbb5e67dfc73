//! The value of what an account has pledged.

use rust_decimal::Decimal;

use crate::{
    domain::*,
    params::CollateralParams,
    snapshot::{Asset, Market, Pledge},
};

#[derive(Clone, Debug)]
pub(crate) struct Holding {
    pub pledge: Pledge,
    /// Price × multiplier; 1 for cash.
    pub unit_value: f64,
    pub haircut: f64,
    pub rate: f64,
    pub barred: Option<Bar>,
    pub value: Decimal,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Collateral {
    pub holdings: Vec<Holding>,
    pub total: Money,
}

impl Collateral {
    /// The undated rows, and the rows of the account's latest date up to the day.
    pub fn of(
        market: &Market,
        params: &CollateralParams,
        account: AccountId,
    ) -> Result<Self, String> {
        let pledges = &market.snapshot.collateral[account.index()];
        let latest = pledges
            .iter()
            .filter_map(|pledge| pledge.date)
            .filter(|date| *date <= market.day())
            .max();
        let held = pledges
            .iter()
            .filter(|pledge| pledge.date.is_none() || pledge.date == latest);
        let holdings: Result<Vec<Holding>, String> = held
            .map(|pledge| value(market, params, account, *pledge))
            .collect();
        let holdings =
            holdings.map_err(|reason| format!("its collateral cannot be valued: {reason}"))?;
        Ok(Self {
            total: Money::round(holdings.iter().map(|holding| holding.value).sum()),
            holdings,
        })
    }
}

/// Why a pledge counts as nothing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Bar {
    OwnIssue,
    NoSecurity,
    Matured,
}

impl Bar {
    pub fn words(self) -> &'static str {
        match self {
            Self::OwnIssue => "the member's own issue",
            Self::NoSecurity => "not a security",
            Self::Matured => "past its maturity",
        }
    }
}

fn value(
    market: &Market,
    params: &CollateralParams,
    account: AccountId,
    pledge: Pledge,
) -> Result<Holding, String> {
    let (currency, unit_value, barred) = match pledge.asset {
        Asset::Cash(currency) => (currency, Decimal::ONE, None),
        Asset::Security(id) => {
            let instrument = &market.snapshot[id];
            let bars = [
                (market.is_own_issue(account, id), Bar::OwnIssue),
                (
                    instrument.kind.is_derivative() || instrument.kind == Kind::Index,
                    Bar::NoSecurity,
                ),
                (
                    instrument
                        .bond
                        .as_ref()
                        .is_some_and(|bond| bond.maturity < market.day()),
                    Bar::Matured,
                ),
            ];
            let barred = bars
                .into_iter()
                .find_map(|(applies, bar)| applies.then_some(bar));
            (
                instrument.currency,
                decimal(market.price(id)?) * decimal(instrument.multiplier),
                barred,
            )
        }
    };
    let base_cash = pledge.asset == Asset::Cash(market.snapshot.base);
    let haircut = if barred.is_some() {
        1.0
    } else {
        pledge
            .haircut
            .unwrap_or(if base_cash { 0.0 } else { params.haircut })
    };
    let rate = market.rate(currency)?;
    if (pledge.amount * float(unit_value) / rate.min(1e3)).abs() > Money::LIMIT {
        return Err(format!(
            "{} is worth more than {}",
            market.snapshot.place(pledge.origin),
            text::number(Money::LIMIT)
        ));
    }
    let value =
        decimal(pledge.amount) * unit_value * (Decimal::ONE - decimal(haircut)) / decimal(rate);
    Ok(Holding {
        pledge,
        unit_value: float(unit_value),
        haircut,
        rate,
        barred,
        value,
    })
}
