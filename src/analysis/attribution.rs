//! Splitting a change of requirements over its causes, to the cent and whatever their order.

use std::sync::Arc;

use rust_decimal::Decimal;

use crate::{
    domain::*,
    engine::{Books, Case, Edit, Engine, Halt, Job, Margin, Stages, WhatIf},
    models::{
        book::{self, Book},
        pamp::RiskFactors,
        power,
    },
    snapshot::{Market, Trade},
};

/// With more edits, each gets its effect alone and the rest is their interaction.
const MOST_FOR_SHAPLEY: usize = 8;

/// By account; none where it is incomplete.
type Requirements = Vec<Option<Money>>;

pub(crate) struct Cause {
    pub name: String,
    pub edit: Option<Edit>,
    /// By account.
    pub changes: Vec<Money>,
}

impl Cause {
    pub fn total(&self) -> Money {
        self.changes.iter().copied().sum()
    }
}

pub(crate) struct Attribution {
    pub before: Requirements,
    pub after: Requirements,
    pub causes: Vec<Cause>,
}

impl Attribution {
    pub fn total(&self) -> Money {
        self.causes.iter().map(Cause::total).sum()
    }

    pub fn is_partial(&self) -> bool {
        self.before.iter().chain(&self.after).any(Option::is_none)
    }

    /// `evaluate` takes which causes apply.
    fn new(
        causes: Vec<(String, Option<Edit>)>,
        job: &Job,
        evaluate: impl Fn(&[bool]) -> Result<Requirements, Halt>,
    ) -> Result<Self, Halt> {
        let (n, exact) = (causes.len(), causes.len() <= MOST_FOR_SHAPLEY);
        let subsets: Vec<Vec<bool>> = match exact {
            true => (0..1_usize << n)
                .map(|bits| (0..n).map(|at| bits >> at & 1 == 1).collect())
                .collect(),
            false => (0..n + 2)
                .map(|step| (0..n).map(|at| step == at + 1 || step == n + 1).collect())
                .collect(),
        };
        job.plan(subsets.len())?;
        let values: Vec<Requirements> = subsets
            .iter()
            .map(|subset| job.step().and_then(|()| evaluate(subset)))
            .collect::<Result<_, _>>()?;
        let (before, after) = (values[0].clone(), values[values.len() - 1].clone());
        let mut causes: Vec<Cause> = causes
            .into_iter()
            .map(|(name, edit)| Cause {
                name,
                edit,
                changes: Vec::new(),
            })
            .collect();
        let mut rest = Cause {
            name: if exact {
                "incomplete accounts"
            } else {
                "interaction"
            }
            .into(),
            edit: None,
            changes: Vec::new(),
        };
        for account in 0..before.len() {
            let shares = match values
                .iter()
                .map(|value| value[account])
                .collect::<Option<Vec<Money>>>()
            {
                Some(values) if exact => shapley(&values, n),
                Some(values) => values[1..=n]
                    .iter()
                    .map(|alone| *alone - values[0])
                    .collect(),
                None => vec![Money::ZERO; n],
            };
            rest.changes.push(
                after[account].unwrap_or_default()
                    - before[account].unwrap_or_default()
                    - shares.iter().copied().sum(),
            );
            causes
                .iter_mut()
                .zip(shares)
                .for_each(|(cause, share)| cause.changes.push(share));
        }
        causes.extend(
            (!exact || rest.changes.iter().any(|change| *change != Money::ZERO)).then_some(rest),
        );
        Ok(Self {
            before,
            after,
            causes,
        })
    }

    /// The what-if of `case` against its baseline, edit by edit.
    pub fn of_edits(engine: &Engine, case: &Case, job: &Job) -> Result<Self, Halt> {
        let mut edits = case.what_if.edits.clone();
        edits.sort_by_cached_key(|edit| (edit.change.to_string(), format!("{:?}", edit.change)));
        let name = |edit: &Edit| {
            edit.parameter()
                .map_or_else(|| edit.change.to_string(), |(key, _)| key.to_string())
        };
        Self::new(
            edits
                .iter()
                .map(|edit| (name(edit), Some(edit.clone())))
                .collect(),
            job,
            |subset| {
                let edits = edits
                    .iter()
                    .zip(subset)
                    .filter(|(_, applies)| **applies)
                    .map(|(edit, _)| edit.clone())
                    .collect();
                let run = engine.run(
                    &engine.case(
                        &case.base,
                        &WhatIf { name: None, edits },
                        case.market.moment,
                    )?,
                    job,
                )?;
                Ok(run
                    .accounts
                    .iter()
                    .map(|account| account.requirement)
                    .collect())
            },
        )
    }

    /// From the final run of `from` to the run of `case`.
    pub fn day_on_day(case: &Case, from: Day, job: &Job) -> Result<Self, Halt> {
        if from >= case.market.day() {
            return Err(
                format!("found {from}, expected a day before {}", case.market.day()).into(),
            );
        }
        let markets = [
            Market::new(case.snapshot().clone(), Moment::end_of(from)),
            case.market.clone(),
        ];
        let causes =
            ["positions", "prices", "fx", "risk_factors"].map(|name| (name.to_owned(), None));
        Self::new(causes.into(), job, |newer| {
            mixed(
                case,
                [0, 1, 2, 3].map(|part| &markets[usize::from(newer[part])]),
                &markets,
                job,
            )
        })
    }
}

/// Requirements with the positions of one day, the prices of another, and so on. What one day lacks comes from the other.
fn mixed(
    case: &Case,
    [positions, prices, fx, risk]: [&Market; 4],
    both: &[Market; 2],
    job: &Job,
) -> Result<Requirements, Halt> {
    let (snapshot, params) = (case.snapshot(), &*case.params);
    let market = risk
        .valued_like(prices, Arc::new(both[1].clone()))
        .with_rates(|currency| fx.rate(currency).or(both[1].rate(currency)).ok());
    let book = |account: AccountId| {
        let open = snapshot.trades.by_account[account.index()]
            .iter()
            .filter(|trade| book::is_open(positions, trade));
        let held = open.map(|trade| Trade {
            date: None,
            settlement: trade.is_settled(positions.moment).then_some(Day::FIRST),
            ..*trade
        });
        Book::held(&market, account, &held.collect::<Vec<_>>())
    };
    let (accounts, factors): (Vec<AccountId>, _) = (
        snapshot.account_ids().collect(),
        RiskFactors::new(risk, &params.pamp),
    );
    let margins = Stages::default().margins(
        (&market, params),
        &Books::new(&accounts, book),
        |id| snapshot[id].model,
        |id| Some(factors.get(id)?.exact),
        job,
    )?;
    let requirement = |(account, margin): (AccountId, Result<Margin, String>)| match margin.ok()? {
        Margin::Power(margin) => Some(
            margin
                .with_payments_of(&power::Margin::new(positions, &params.power, account).ok()?)
                .requirement(),
        ),
        margin => Some(margin.requirement()),
    };
    Ok(accounts.into_iter().zip(margins).map(requirement).collect())
}

/// Each cause's mean effect over all orders, from the value of every subset. The shares add up exactly.
fn shapley(values: &[Money], n: usize) -> Vec<Money> {
    let factorial = |k: usize| Decimal::from((1..=k).product::<usize>());
    let (mut exact, mut booked) = (Decimal::ZERO, Money::ZERO);
    let share = |cause: usize| {
        for without in (0..values.len()).filter(|bits| bits >> cause & 1 == 0) {
            let others = without.count_ones() as usize;
            exact += factorial(others)
                * factorial(n - 1 - others)
                * (values[without | 1 << cause] - values[without]).exact();
        }
        // Rounding the running sum leaves no cent over.
        let so_far = Money::round(exact / factorial(n));
        so_far - std::mem::replace(&mut booked, so_far)
    };
    (0..n).map(share).collect()
}
