//! The split itself: each cause's Shapley value, its mean effect over all orders in which the causes could apply.

use std::{collections::BTreeMap, fmt};

use rust_decimal::Decimal;

use crate::{
    domain::*,
    engine::{Edit, Halt, Results},
    work::Job,
};

/// With more causes there are too many subsets: each gets its effect alone, and the rest is their interaction.
const MOST_FOR_SHAPLEY: usize = 8;

/// Each account's requirement, in the order of their ids; none where it is incomplete.
pub(super) type Requirements = Vec<Option<Money>>;

/// The requirements of a run.
pub(super) fn requirements_of(results: &Results) -> Requirements {
    let accounts = results.accounts.iter();
    accounts.map(|account| account.requirement).collect()
}

words!(
    /// What can differ between two days.
    DayCause { Positions = "positions", Prices = "prices", Fx = "fx", RiskFactors = "risk_factors", Parameters = "parameters" }
);

/// What a part of a change is owed to.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Cause {
    Edit(Edit),
    Day(DayCause),
    /// The change of accounts that are incomplete under some of the causes.
    IncompleteAccounts,
    /// What many edits do together beyond their effects alone.
    Interaction,
}

impl Cause {
    pub fn edit(&self) -> Option<&Edit> {
        match self {
            Self::Edit(edit) => Some(edit),
            Self::Day(_) | Self::IncompleteAccounts | Self::Interaction => None,
        }
    }
}

/// Its name in JSON.
impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Edit(edit) => match edit.parameter() {
                Some((key, _)) => key.fmt(f),
                None => edit.change.fmt(f),
            },
            Self::Day(cause) => cause.fmt(f),
            Self::IncompleteAccounts => f.write_str("incomplete accounts"),
            Self::Interaction => f.write_str("interaction"),
        }
    }
}

/// One cause's part of the change.
#[derive(Debug, PartialEq)]
pub(crate) struct CauseShare {
    pub cause: Cause,
    /// One for each account, in the order of their ids.
    pub changes: Vec<Money>,
}

impl CauseShare {
    fn new(cause: Cause) -> Self {
        Self {
            cause,
            changes: Vec::new(),
        }
    }

    pub fn total(&self) -> Money {
        self.changes.iter().copied().sum()
    }
}

/// A change of requirements, split so that the causes add up to it for every account.
#[derive(Debug, PartialEq)]
pub(crate) struct Attribution {
    pub before: Requirements,
    pub after: Requirements,
    pub causes: Vec<CauseShare>,
    /// Why accounts had no figure on the earlier of two days. Empty for a what-if, whose sides are of one day.
    pub incomplete_before: BTreeMap<AccountId, Unvalued>,
}

impl Attribution {
    /// `evaluate` gives the requirements under some of the causes. It is told for each whether it applies, and
    /// is asked about a set of causes only after all the smaller sets in it that it is asked about at all.
    pub(super) fn new(
        causes: Vec<Cause>,
        job: &Job,
        mut evaluate: impl FnMut(&[bool]) -> Result<Requirements, Halt>,
    ) -> Result<Self, Halt> {
        let method = if causes.len() <= MOST_FOR_SHAPLEY {
            SplitMethod::Shapley
        } else {
            SplitMethod::EachAlone
        };
        let subsets = method.subsets(causes.len());
        job.plan(subsets.len())?;
        let mut outcomes: Vec<Requirements> = Vec::with_capacity(subsets.len());
        for subset in &subsets {
            job.step()?;
            outcomes.push(evaluate(subset)?);
        }

        let before = outcomes[0].clone();
        let after = outcomes[outcomes.len() - 1].clone();
        let mut shares: Vec<CauseShare> = causes.into_iter().map(CauseShare::new).collect();
        let mut rest = CauseShare::new(method.name_of_the_rest());
        for account in 0..before.len() {
            let own: Option<Vec<Money>> = outcomes.iter().map(|outcome| outcome[account]).collect();
            let changes = match own {
                Some(requirements) => method.split(&requirements, shares.len()),
                None => vec![Money::ZERO; shares.len()],
            };
            let whole = after[account].unwrap_or_default() - before[account].unwrap_or_default();
            rest.changes.push(whole - changes.iter().copied().sum());
            for (share, change) in shares.iter_mut().zip(changes) {
                share.changes.push(change);
            }
        }
        if method == SplitMethod::EachAlone
            || rest.changes.iter().any(|change| *change != Money::ZERO)
        {
            shares.push(rest);
        }
        Ok(Self {
            before,
            after,
            causes: shares,
            incomplete_before: BTreeMap::new(),
        })
    }

    pub fn total(&self) -> Money {
        self.causes.iter().map(CauseShare::total).sum()
    }

    /// That of an account's change, where `of_data` is that of the data behind both of its sides.
    pub fn certainty(&self, account: AccountId, of_data: Certainty) -> Certainty {
        let sides = [&self.before, &self.after];
        of_data.of_result(sides.iter().any(|side| side[account.index()].is_none()))
    }

    pub fn is_partial(&self) -> bool {
        self.before.iter().chain(&self.after).any(Option::is_none)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum SplitMethod {
    Shapley,
    EachAlone,
}

impl SplitMethod {
    /// The sets of causes that have to be evaluated. The first is empty, and the last has them all.
    fn subsets(self, causes: usize) -> Vec<Vec<bool>> {
        match self {
            Self::Shapley => {
                let all_bits = 0..1_usize << causes;
                all_bits
                    .map(|bits| (0..causes).map(|cause| has(bits, cause)).collect())
                    .collect()
            }
            Self::EachAlone => {
                let mut subsets = vec![vec![false; causes]];
                for alone in 0..causes {
                    subsets.push((0..causes).map(|cause| cause == alone).collect());
                }
                subsets.push(vec![true; causes]);
                subsets
            }
        }
    }

    /// Each cause's share, from one account's requirement under each of [`Self::subsets`].
    fn split(self, requirements: &[Money], causes: usize) -> Vec<Money> {
        match self {
            Self::Shapley => shapley_values(requirements, causes),
            Self::EachAlone => requirements[1..=causes]
                .iter()
                .map(|alone| *alone - requirements[0])
                .collect(),
        }
    }

    fn name_of_the_rest(self) -> Cause {
        match self {
            Self::Shapley => Cause::IncompleteAccounts,
            Self::EachAlone => Cause::Interaction,
        }
    }
}

/// Whether a subset, written as bits, has a cause.
fn has(subset: usize, cause: usize) -> bool {
    (subset >> cause) & 1 == 1
}

/// φᵢ = Σ |S|! (n − 1 − |S|)! ÷ n! × (v(S ∪ {i}) − v(S)), over the subsets S without cause i.
///
/// L. S. Shapley, A Value for n-Person Games (1953). `values` has v for each subset, by its bits.
fn shapley_values(values: &[Money], n: usize) -> Vec<Money> {
    let mut weighted_sum = Decimal::ZERO;
    let mut booked = Money::ZERO;
    let mut shares = Vec::with_capacity(n);
    for cause in 0..n {
        for without in (0..values.len()).filter(|subset| !has(*subset, cause)) {
            let size = without.count_ones() as usize;
            let effect = values[without | (1 << cause)] - values[without];
            weighted_sum += factorial(size) * factorial(n - 1 - size) * effect.exact();
        }
        // Rounding the running sum, not each share, leaves no cent over.
        let so_far = Money::round(weighted_sum / factorial(n));
        shares.push(so_far - booked);
        booked = so_far;
    }
    shares
}

fn factorial(n: usize) -> Decimal {
    Decimal::from((1..=n).product::<usize>())
}
