//! From the final run of an earlier day to today's run, by positions, prices, FX rates, risk factors and parameters.

use std::{collections::BTreeMap, sync::Arc};

use super::{
    reach::Reach,
    split::{Attribution, Cause, DayCause, Requirements},
};
use crate::{
    domain::*,
    engine::{Analysis, Engine, Halt, Reason, RunInputs},
    market::{Blotter, Ledger, Market},
    models::{
        Context,
        book::{Book, Books},
        quotes::Quotes,
        unpaid,
    },
    snapshot::Trade,
    work::{Cache, Job},
};

#[derive(Debug, thiserror::Error)]
#[error("found {from}, expected a day before {day}")]
struct NotEarlier {
    from: Day,
    day: Day,
}

impl Reason for NotEarlier {}

pub(crate) struct DayOnDay(pub Arc<Attribution>);

impl Analysis for DayOnDay {
    /// Today's run, and the earlier day.
    type Inputs = (RunInputs, Day);

    fn compute((inputs, from): &Self::Inputs, engine: &Engine, job: &Job) -> Result<Self, Halt> {
        let day = inputs.market().day();
        if *from >= day {
            return Err(NotEarlier { from: *from, day }.into());
        }
        let today = &inputs.ledger;
        let then = inputs.on(today.market().back_to(Moment::end_of(*from)));
        let earlier = &then.ledger;
        let before = engine.results(&then, job)?;
        let after = engine.results(inputs, job)?;
        let has_changed =
            |cause: &DayCause| *cause != DayCause::Parameters || then.params != inputs.params;
        let causes = DayCause::ALL
            .iter()
            .copied()
            .filter(has_changed)
            .map(Cause::Day)
            .collect();
        let reach = Reach::new(earlier, today);
        let mut outcomes = BTreeMap::<Vec<bool>, Requirements>::new();
        let mut attribution = Attribution::new(causes, job, |is_todays| {
            let mut requirements = vec![None; before.accounts.len()];
            let mut unknown = Vec::new();
            for account in today.market().account_ids() {
                // A mix borrows what its days lack. The two ends may not: they are those days' own runs.
                let felt = reach.felt(account, is_todays);
                requirements[account.index()] = if !felt.contains(&true) {
                    before.account(account).requirement
                } else if felt == reach.felt(account, &vec![true; is_todays.len()]) {
                    after.account(account).requirement
                } else if let Some(smaller) = outcomes.get(&felt) {
                    smaller[account.index()]
                } else {
                    unknown.push(account);
                    None
                };
            }
            let mix = Mix::new(&then, inputs, is_todays);
            for (account, requirement) in mix.requirements(&unknown, &engine.cache, job)? {
                requirements[account.index()] = requirement;
            }
            outcomes.insert(is_todays.to_vec(), requirements.clone());
            Ok(requirements)
        })?;
        for account in &before.accounts {
            if let Err(reason) = &account.margin {
                attribution
                    .incomplete_before
                    .insert(account.id, reason.clone());
            }
        }
        Ok(Self(Arc::new(attribution)))
    }
}

/// A run with the positions of one day, the prices of another, and so on.
struct Mix<'a> {
    positions: &'a Ledger,
    prices: &'a Market,
    fx: &'a Market,
    /// The day of the histories, the ratings and the horizon.
    risk: &'a Market,
    /// Today's house, under the parameters of one of the days.
    house: RunInputs,
}

impl<'a> Mix<'a> {
    /// `is_todays` says for each cause whether it is taken from today.
    fn new(then: &'a RunInputs, today: &'a RunInputs, is_todays: &[bool]) -> Self {
        let day_of = |cause: DayCause| match is_todays.get(cause as usize) {
            Some(false) => then,
            Some(true) | None => today,
        };
        Self {
            positions: &day_of(DayCause::Positions).ledger,
            prices: day_of(DayCause::Prices).market(),
            fx: day_of(DayCause::Fx).market(),
            risk: day_of(DayCause::RiskFactors).market(),
            house: today.under(day_of(DayCause::Parameters).params.clone()),
        }
    }

    /// A price or a rate that one day lacks is today's.
    ///
    /// Risk factors, volatilities and fits rest on the histories alone, so `cache` has them from the two days' runs.
    fn requirements(
        &self,
        accounts: &[AccountId],
        cache: &Cache,
        job: &Job,
    ) -> Result<Vec<(AccountId, Option<Money>)>, Halt> {
        let today = &self.house;
        let market = (self.risk.valued_like(self.prices, today.market())).with_rates(|currency| {
            self.fx
                .rate(currency)
                .or(today.market().rate(currency))
                .ok()
        });
        let market = market.with_product_overrides(&today.params.derivatives.product)?;
        let ledger = today.ledger.on(market).with_trades_of(self.positions);
        let market = ledger.market();
        let context = Context {
            ledger: &ledger,
            cache,
            job,
        };
        let quotes = Quotes::for_many_books(market);
        let mut requirements = Vec::new();
        for &model in Model::ALL {
            let accounts: Vec<AccountId> = accounts
                .iter()
                .copied()
                .filter(|id| market[*id].model == model)
                .collect();
            if accounts.is_empty() {
                continue;
            }
            let books = Books::new(&accounts, |account| {
                let trades = portable_trades(ledger.blotter(), market, account);
                let book = Book::netted(&quotes, account, trades)?;
                Ok(book.after_final_settlement(self.positions.market()))
            });
            for (account, margin) in accounts
                .iter()
                .zip(today.method(model).margins(context, &books)?)
            {
                requirements.push((*account, margin.ok().map(|margin| margin.requirement())));
            }
        }
        Ok(requirements)
    }
}

/// An account's open trades, such that they mean the same in `market`, which may be of another day and units.
///
/// A premium stays paid or unpaid. Only a future keeps its date, since its unpaid gain is that of the prices' day.
fn portable_trades(blotter: &Blotter, market: &Market, account: AccountId) -> Vec<Trade> {
    let moment = blotter.market().moment();
    let trades = blotter.booked_trades(account).map(|trade| {
        let is_future = market.kind(trade.instrument) == Kind::Future;
        let is_paid = unpaid::is_premium_paid(&trade, moment);
        Trade {
            date: trade.date.filter(|_| is_future),
            listing: None,
            settlement: Some(if is_paid { Day::FIRST } else { Day::LAST }),
            ..market.restated_trade(&trade, Some(moment.day))
        }
    });
    trades.collect()
}
