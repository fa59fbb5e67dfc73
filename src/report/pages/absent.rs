//! Why a link leads to no page in this run, such as to a position that has been closed since.

use crate::{domain::*, engine::Reason};

#[derive(Debug, thiserror::Error)]
pub(super) enum Absent {
    #[error("{0} cannot be valued in this run.")]
    Book(Name),
    #[error("{0} has no open trade in this run.")]
    Position(Name),
    #[error("{0} has no COH margin in this run.")]
    CohMargin(Name),
    #[error("{0} holds nothing of this group.")]
    Group(Name),
    #[error("{account} has no grid for {underlying} in this run.")]
    Grid { account: Name, underlying: Name },
    #[error("The add-on is off until coh.financial_resources is set.")]
    LargePosition,
    #[error("This account has no margin in this run.")]
    Margin,
    #[error("This product is not held in this run.")]
    Product,
    #[error("This account's collateral cannot be valued.")]
    PositionLimit,
    #[error("This zone has no prices.")]
    Zone,
    #[error("This member has no part in the fund.")]
    FundMember,
    #[error("This day is no longer among the fund's.")]
    FundDay,
    #[error("The scenario {name} does not exist on {day}.")]
    Scenario { name: String, day: Day },
    #[error("This account was not tested.")]
    AccountTest,
    #[error("This day is no longer tested.")]
    TestedDay,
    #[error("no instrument of this kind and category has a close")]
    Pool,
    #[error("There is no earlier day to compare with.")]
    EarlierDay,
}

impl Reason for Absent {}
