//! What other parameter values do to each member's requirement, on the run's own positions and prices.

use toml::Value;

use super::proposals::ProposedValue;
use crate::{
    domain::*,
    engine::{Engine, Halt, Results, Run, RunInputs},
    market::Market,
    models::derivatives::published_value,
    params::{Decision, Key, Overrides},
    work::Job,
};

pub(crate) struct ValueChange {
    pub key: Key,
    pub from: Option<Value>,
    pub to: Option<Value>,
}

pub(crate) struct MemberEffect {
    pub member: MemberId,
    pub before: Money,
    pub after: Money,
    /// Incomplete if an account of it has no figure on either side.
    pub certainty: Certainty,
}

impl MemberEffect {
    pub fn change(&self) -> Money {
        self.after - self.before
    }
}

pub(crate) struct Effect {
    pub values: Vec<ValueChange>,
    /// In the order of their ids.
    pub members: Vec<MemberEffect>,
}

impl Effect {
    /// Of all that changes on a day.
    fn of_day(engine: &Engine, run: &Run, day: Day, job: &Job) -> Result<Self, Halt> {
        let timeline = &run.snapshot().params;
        let before = timeline.on(day - 1);
        let after = timeline.on(day);
        Self::between(
            engine,
            run,
            after.differences(&before),
            [&before, &after],
            day,
            job,
        )
    }

    /// Of one decision on its first day, against that day without it.
    pub fn of_decision(
        engine: &Engine,
        run: &Run,
        decision: &Decision,
        job: &Job,
    ) -> Result<Self, Halt> {
        let before = run
            .snapshot()
            .params
            .without(decision.number)
            .on(decision.effective);
        Self::of_values(engine, run, &before, &decision.set, decision.effective, job)
    }

    /// Of the what-if's values, were they adopted from a day.
    pub fn of_adopting(
        engine: &Engine,
        run: &Run,
        effective: Day,
        job: &Job,
    ) -> Result<Self, Halt> {
        Self::of_values(
            engine,
            run,
            &run.snapshot().params.on(effective),
            &run.case.what_if.adoptable()?,
            effective,
            job,
        )
    }

    /// Of a review's values, against the baseline.
    pub fn of_proposal(
        engine: &Engine,
        run: &Run,
        proposed: &[ProposedValue],
        job: &Job,
    ) -> Result<Self, Halt> {
        let mut set = Overrides::default();
        for own in proposed {
            set.set(own.key.clone(), own.value.clone());
        }
        Self::of_values(
            engine,
            run,
            &run.case.baseline_values(),
            &set,
            run.market().day() + 1,
            job,
        )
    }

    /// Each later day on which values change, with what that does.
    pub fn coming(engine: &Engine, run: &Run, job: &Job) -> Result<Vec<(Day, Self)>, Halt> {
        let days = run.case.baseline_register().coming_days().into_iter();
        days.map(|day| Ok((day, Self::of_day(engine, run, day, job)?)))
            .collect()
    }

    fn of_values(
        engine: &Engine,
        run: &Run,
        before: &Overrides,
        set: &Overrides,
        first_day: Day,
        job: &Job,
    ) -> Result<Self, Halt> {
        let keys = set.iter().map(|(key, _)| key.clone()).collect();
        Self::between(
            engine,
            run,
            keys,
            [before, &before.clone().with(set)],
            first_day,
            job,
        )
    }

    fn between(
        engine: &Engine,
        run: &Run,
        keys: Vec<Key>,
        [before, after]: [&Overrides; 2],
        first_day: Day,
        job: &Job,
    ) -> Result<Self, Halt> {
        let without =
            engine.other_results(&RunInputs::constant(run.case.ledger(), before)?, job)?;
        let with = engine.other_results(&RunInputs::constant(run.case.ledger(), after)?, job)?;
        let eve = run.market().back_to(Moment::end_of(first_day - 1));
        let values = keys.into_iter().map(|key| ValueChange {
            from: value_or_published(before, &key, &eve),
            to: value_or_published(after, &key, &eve),
            key,
        });
        let members = run
            .market()
            .member_ids()
            .map(|member| member_effect(run, member, &without, &with));
        Ok(Self {
            values: values.collect(),
            members: members.collect(),
        })
    }

    pub fn change(&self) -> Money {
        self.members.iter().map(MemberEffect::change).sum()
    }

    pub fn certainty(&self) -> Certainty {
        self.members
            .iter()
            .map(|own| own.certainty)
            .max()
            .unwrap_or(Certainty::Firm)
    }
}

/// Where a product's parameter is unset, its row of `products` holds.
pub(crate) fn value_or_published(values: &Overrides, key: &Key, market: &Market) -> Option<Value> {
    let published = || published_value(market, key).map(Value::from);
    values.get(key).cloned().or_else(published)
}

fn member_effect(run: &Run, member: MemberId, without: &Results, with: &Results) -> MemberEffect {
    let accounts: Vec<AccountId> = run.of_member(member).map(|account| account.id).collect();
    let total = |results: &Results| {
        accounts
            .iter()
            .filter_map(|id| results.account(*id).requirement)
            .sum()
    };
    let is_partial = accounts.iter().any(|id| {
        without.account(*id).requirement.is_none() || with.account(*id).requirement.is_none()
    });
    MemberEffect {
        member,
        before: total(without),
        after: total(with),
        certainty: run
            .certainty_of(accounts.iter().copied())
            .of_result(is_partial),
    }
}
