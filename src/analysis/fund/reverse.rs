//! Reverse stress: how much worse each scenario could be before the two largest defaults use up all resources.

use rayon::prelude::*;

use super::{
    days::{AccountDay, loss_beyond_margin},
    inputs::FundInputs,
    result::Fund,
    waterfall::USUAL_DEFAULTERS,
};
use crate::{
    analysis::stress,
    engine::{Analysis, Engine, Halt},
    models::{Method, book::Book, closing::Closing, options::Options, stress::Shocks},
    work::{Job, Stop},
};

/// The search gives up at this multiple of a scenario.
pub(crate) const LARGEST_MULTIPLE: f64 = 100.0;
/// It doubles the multiple so many times to get there, and then halves the gap so many times.
const DOUBLINGS: i32 = 10;
const HALVINGS: usize = 20;

#[derive(Debug, PartialEq)]
pub(crate) struct ReverseStress {
    /// For each of the fund's scenarios, the multiple of it that uses up all resources; none if no multiple does.
    pub multiples: Vec<Option<f64>>,
}

impl Analysis for ReverseStress {
    type Inputs = FundInputs;

    fn compute(inputs: &FundInputs, engine: &Engine, job: &Job) -> Result<Self, Halt> {
        let fund = engine.analyse::<Fund>(inputs.clone(), job)?;
        let scenarios = stress::scenarios(&engine.cache, inputs.ledger.market(), &inputs.params);
        job.plan(scenarios.len())?;

        let today = fund.today();
        let mut members = Vec::new();
        for member in today.ledger.market().member_ids() {
            let mut accounts = Vec::new();
            for account in today.of_member(member) {
                accounts.push((
                    account,
                    Book::open(today.ledger.blotter(), account.account)?,
                ));
            }
            members.push(accounts);
        }
        let search = Search {
            members,
            options: Options::new(today.ledger.market()),
            closing: inputs.method.closing(),
            resources: fund.cover_of_all_resources().available.to_f64(),
        };
        let multiples = scenarios.par_iter().map(|shocks| {
            let multiple = search.least_exhausting_multiple(shocks);
            job.step()?;
            Ok(multiple)
        });
        Ok(Self {
            multiples: multiples.collect::<Result<_, Stop>>()?,
        })
    }
}

/// Today's accounts, and what stands behind them.
struct Search<'a> {
    /// Each member's accounts, with their books.
    members: Vec<Vec<(&'a AccountDay, Book)>>,
    options: Options,
    closing: Closing,
    /// The fund and the dedicated resources.
    resources: f64,
}

impl Search<'_> {
    fn least_exhausting_multiple(&self, shocks: &Shocks) -> Option<f64> {
        let mut ladder = (-DOUBLINGS..=0).map(|power| LARGEST_MULTIPLE * 2_f64.powi(power));
        let mut too_much = ladder.find(|multiple| self.exhausts(shocks, *multiple))?;
        let mut bearable = 0.0;
        for _ in 0..HALVINGS {
            let middle = f64::midpoint(bearable, too_much);
            if self.exhausts(shocks, middle) {
                too_much = middle;
            } else {
                bearable = middle;
            }
        }
        Some(too_much)
    }

    fn exhausts(&self, shocks: &Shocks, multiple: f64) -> bool {
        let members = self.members.iter();
        let mut losses: Vec<f64> = members
            .map(|accounts| self.loss(accounts, shocks, multiple))
            .collect();
        losses.sort_by(|one, other| other.total_cmp(one));
        losses.iter().take(USUAL_DEFAULTERS).sum::<f64>() >= self.resources
    }

    /// One member's loss beyond its margins. A cost that is no figure counts as too much.
    fn loss(&self, accounts: &[(&AccountDay, Book)], shocks: &Shocks, multiple: f64) -> f64 {
        let mut loss = 0.0;
        for (account, book) in accounts {
            let cost = shocks.cost_of_closing(&self.options, book, self.closing, multiple);
            loss += loss_beyond_margin(
                cost.unwrap_or(f64::INFINITY) * account.factor,
                account.requirement,
            );
        }
        loss
    }
}
