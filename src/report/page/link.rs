//! The address of every page.

use std::{path::PathBuf, sync::Arc};

use crate::{
    analysis::{
        backtest::{
            Yardstick,
            parameters::{Family, Part},
        },
        drill::Drill,
        proposals::{ProposedValue, Review},
        remedy::Question,
        sweep::Axes,
    },
    domain::{
        AccountId, Currency, Day, Doubt, InstrumentId, Kind, MemberId, Model, Name, ProductId,
        Segment,
    },
    engine::{SearchNote, WhatIf},
    market::Market,
    models::{coh::Underlying, es::ScenarioSet},
    params::{Group, Key, KeyPrefix},
    snapshot::{
        Period,
        import::{ImportRequest, Setting},
    },
};

/// A clearing day, by its place among the snapshot's days.
type DayNumber = usize;
/// A row of a COH grid, from the top.
type GridRow = usize;
/// A column of a COH grid, from the left.
type GridColumn = usize;
/// A bidding zone, by its place among the snapshot's zones.
type ZoneNumber = usize;
/// The name of a stress scenario.
type ScenarioName = Name;

/// A number of units: above zero to buy, and below to sell.
type Quantity = f64;
/// The name of one of the snapshot's files.
type FileName = String;
/// A line of a file, from 1.
type LineNumber = u32;
/// A decision, by its place in its file, from 1.
type DecisionNumber = usize;
/// An edit, by its place in the what-if.
type EditNumber = usize;

/// Where Enter leads: a page, or one of a few deeds.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Link {
    Overview,
    Accounts,
    /// The accounts of one model.
    OfModel(Model),
    Member(MemberId),
    Account(AccountId),
    Positions(AccountId),
    Position(AccountId, InstrumentId),
    Collateral(AccountId),

    Pamp,
    Instrument(InstrumentId),
    /// An instrument's closes, with the first and last day of interest.
    Closes(InstrumentId, Option<(DayNumber, DayNumber)>),
    /// The variations of each kind and category together.
    Pooled,
    /// Those of one kind, or of one category in it.
    Pool(Kind, Option<Name>),

    Coh,
    Grid(AccountId, Underlying),
    /// The formulas behind one row of a grid.
    GridRow(AccountId, Underlying, GridRow),
    Returns(Underlying),
    /// A product group's reference grid.
    Reference(AccountId, Group),
    /// What each underlying contributes to one cell of the reference grid.
    Scenario(AccountId, Group, (GridRow, GridColumn)),
    Spreads(AccountId),
    /// An account's futures that are spread across expiries.
    CalendarSpreads(AccountId),
    Liquidity(AccountId),
    LargePosition(AccountId),
    /// A currency's FX rates.
    Rates(Currency),

    /// An account's expected shortfall in one set of scenarios.
    Shortfall(AccountId, ScenarioSet),
    /// The scenario of that set that ends on a day.
    ShortfallScenario(AccountId, ScenarioSet, Day),

    Power,
    /// An account's trades, or those of one delivery day.
    PowerTrades(AccountId, Option<Day>),
    /// The spreads behind one price buffer.
    Buffer(ZoneNumber, Period),
    /// An account's position limit.
    Limit(AccountId),

    Derivatives,
    Product(ProductId),
    /// An account's scenarios in one product.
    Scan(AccountId, ProductId),

    Fund,
    FundMember(MemberId),
    /// A member's loss in a scenario on a day.
    FundLoss(MemberId, ScenarioName, DayNumber),
    /// Who pays if some members default.
    Drill(Drill),
    /// What closing an account costs in a scenario, against its collateral there.
    DefaultLoss(AccountId, ScenarioName),
    /// The cash that each group's default would take.
    Cash,
    Stress(AccountId),
    StressPositions(AccountId, ScenarioName),

    Validation,
    /// The back-tests of a model's accounts.
    AccountTests(Model),
    AccountTest(AccountId, Model),
    Breach(AccountId, Model, Day),
    /// The back-tests of one family of risk parameters.
    PartTests(Family),
    PartTest(Part),
    /// The cash accounts under each model that can margin them.
    Challengers,
    Challenger(AccountId),
    /// That of one market's accounts, or of all.
    History(Option<Segment>),
    Concentration,
    /// The what-if's edits, with what each costs.
    WhatIf,
    /// The what-if in hand beside a saved one.
    Compare(WhatIf),
    /// The causes of the change since a day.
    DayOnDay(Day),
    Sweep(Axes),
    /// The cheapest values of some parameters that reach a goal.
    Remedy(Question),
    /// The same for a back-test's usual levers and its own aim.
    RemedyFor(Yardstick),
    /// Of the parameters under these prefixes; without any, of all.
    Sensitivity(Vec<KeyPrefix>),
    Legal,
    /// What closing each position would release, and what a further trade would cost.
    Simulate(AccountId, Option<(InstrumentId, Quantity)>),

    Register,
    /// All that was decided about one parameter.
    Timeline(Key),
    Decision(DecisionNumber),
    /// What the what-if would do, were it adopted from a day.
    Adoption(Day, Option<Day>),
    Proposal(Review),
    Reconcile,

    Data,
    /// A doubt as it was found, which the run may have settled or lost since.
    Doubt(Arc<Doubt>),
    Line(FileName, LineNumber),
    Import(ImportStep),

    // These are deeds, not pages.
    /// Opens the editor at this parameter.
    Parameter(Key),
    /// Asks for the terms of a decision that adopts the what-if.
    Decide,
    /// Asks for those of one that confirms some parameters unchanged.
    ConfirmValues(Vec<KeyPrefix>),
    /// Asks where to write a decision's notice to members.
    Announce(DecisionNumber),
    /// Puts a review's values into the what-if, with their reasons.
    Propose(Vec<ProposedValue>),
    /// Puts a remedy's values into the what-if, with the search that found them.
    TakeRemedy(Vec<ProposedValue>, SearchNote),
    /// Puts these values into the what-if.
    Try(Vec<(Key, toml::Value)>),
    /// Asks for the reason of an edit.
    Reason(EditNumber),
    /// Asks for the reason why a doubt's data is right, and writes its row of `confirmed`.
    Confirm(Arc<Doubt>),
    /// Asks whether to write the row of `actions` that a doubt offers.
    AcceptSplit(Arc<Doubt>),
    /// Asks where to write the report, or a member's statement.
    Report(Option<MemberId>),
}

/// A page or a deed on the way to importing a file.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum ImportStep {
    /// The files at hand for the snapshot in this folder.
    ChooseFile(PathBuf),
    Plan(Arc<ImportRequest>),
    ChooseTable(Arc<ImportRequest>),
    /// The roles for the column at a place.
    ChooseRole(Arc<ImportRequest>, usize),

    // These are deeds.
    AskForFile,
    Ask(Arc<ImportRequest>, Setting),
    Apply(Arc<ImportRequest>),
}

impl Link {
    /// Whether a what-if's page is shown against the baseline's. Some are about the difference already.
    pub fn is_compared(&self) -> bool {
        !matches!(
            self,
            Self::WhatIf
                | Self::Compare(_)
                | Self::DayOnDay(_)
                | Self::Sweep(_)
                | Self::Remedy(_)
                | Self::RemedyFor(_)
                | Self::Sensitivity(_)
                | Self::Legal
                | Self::Register
                | Self::Timeline(_)
                | Self::Decision(_)
                | Self::Adoption(..)
                | Self::Proposal(_)
        )
    }

    /// Whether this is `current` with another choice made on it, and so takes its place.
    pub fn replaces(&self, current: &Self) -> bool {
        matches!(
            (self, current),
            (Self::Drill(_), Self::Drill(_))
                | (Self::History(_), Self::History(_))
                | (Self::Adoption(..), Self::Adoption(..))
        )
    }

    /// The page of a back-test.
    pub fn to_test(test: Yardstick, market: &Market) -> Self {
        match test {
            Yardstick::Parts(family) => Self::PartTests(family),
            Yardstick::Part(part) => Self::PartTest(part),
            Yardstick::Accounts(model) => model.map_or(Self::Validation, Self::AccountTests),
            Yardstick::Account(id) => Self::AccountTest(id, market[id].model),
        }
    }

    /// The back-test that this is the page of.
    pub fn tested(&self) -> Option<Yardstick> {
        match *self {
            Self::PartTests(family) => Some(Yardstick::Parts(family)),
            Self::PartTest(part) => Some(Yardstick::Part(part)),
            Self::AccountTests(model) => Some(Yardstick::Accounts(Some(model))),
            Self::AccountTest(id, _) => Some(Yardstick::Account(id)),
            _ => None,
        }
    }

    pub fn doubt(doubt: &Doubt) -> Self {
        Self::Doubt(doubt.clone().into())
    }

    /// Opens the editor at the parameter with this key; none if there is no such parameter.
    pub fn parameter(key: &str) -> Option<Self> {
        Key::parse(key).ok().map(Self::Parameter)
    }
}
