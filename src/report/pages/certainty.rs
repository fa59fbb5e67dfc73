//! Marking the figures that are not firm, and listing the doubts behind them.
//!
//! A figure is as certain as the page that explains it. So a row's link says whether the row is marked, and a page's
//! own link whether its headline is. No screen has to do this itself.

use super::{
    common::{at_stake, confirmed_doubts, open_doubts},
    view::View,
};
use crate::{
    analysis::{drill::Drill, fund::covered_accounts},
    domain::*,
    engine::DoubtAtStake,
    report::page::*,
};

const DOUBTS_PANEL: &str = "doubts behind the page";
const DOUBTS_TITLE: &str = "Doubts";

/// What the figures of a page rest on.
enum Basis {
    Account(AccountId),
    Accounts(Vec<AccountId>),
    Position(AccountId, InstrumentId),
    Instrument(InstrumentId),
    Product(ProductId),
}

impl Basis {
    /// None for a page of source rows or of intermediate steps, and for one that marks its own figures.
    fn of(view: View<'_>, link: &Link) -> Option<Self> {
        let market = view.market();
        Some(match *link {
            Link::Account(account)
            | Link::Limit(account)
            | Link::Stress(account)
            | Link::StressPositions(account, _)
            | Link::DefaultLoss(account, _)
            | Link::AccountTest(account, _)
            | Link::Challenger(account)
            | Link::Simulate(account, _) => Self::Account(account),
            Link::Member(member) => {
                Self::Accounts(view.run.of_member(member).map(|own| own.id).collect())
            }
            Link::OfModel(model) | Link::AccountTests(model) => {
                Self::Accounts(market.accounts_of(model))
            }
            Link::Fund | Link::FundMember(_) => {
                Self::Accounts(covered_accounts(market, &view.run.case.params().fund))
            }
            Link::Drill(Drill {
                defaulters: Some(ref members),
                ..
            }) => {
                let accounts = market.account_ids();
                Self::Accounts(
                    accounts
                        .filter(|id| members.contains(&market[*id].member))
                        .collect(),
                )
            }
            Link::Challengers => Self::Accounts(market.cash_accounts()),
            Link::Validation
            | Link::Drill(_)
            | Link::Cash
            | Link::Concentration
            | Link::Reconcile
            | Link::Compare(_)
            | Link::Sweep(_)
            | Link::Remedy(_)
            | Link::RemedyFor(_)
            | Link::Sensitivity(_) => Self::Accounts(market.account_ids().collect()),
            Link::Position(account, instrument) => Self::Position(account, instrument),
            Link::Instrument(id) => Self::Instrument(id),
            Link::Product(id) => Self::Product(id),
            _ => return None,
        })
    }

    fn certainty(&self, view: View<'_>) -> Certainty {
        match self {
            Self::Account(account) => view.run.verdict(*account).certainty,
            Self::Accounts(accounts) => view.run.certainty_of(accounts.iter().copied()),
            Self::Position(..) | Self::Instrument(_) | Self::Product(_) => {
                Certainty::doubtful_if(!self.doubts(view).is_empty())
            }
        }
    }

    /// The doubts that keep it from being firm.
    fn doubts<'a>(&self, view: View<'a>) -> Vec<DoubtAtStake<'a>> {
        let run = view.run;
        match *self {
            Self::Account(account) if run.verdict(account).certainty.is_firm() => Vec::new(),
            Self::Account(account) => {
                // Why an account is incomplete stands on its page already.
                let open = run.verdict(account).open.iter();
                let confirmable = open.filter(|stake| stake.doubt.can_be_confirmed());
                confirmable.map(at_stake).collect()
            }
            Self::Accounts(ref accounts) => run.material_doubts(accounts),
            Self::Position(account, instrument) => {
                let open = run.verdict(account).open.iter();
                let own = open.filter(|stake| stake.positions.contains(&instrument));
                own.map(at_stake).collect()
            }
            Self::Instrument(id) => run
                .doubts_about_instrument(id)
                .map(without_amount)
                .collect(),
            Self::Product(id) => {
                let doubts = run.doubts_about_product(id).into_iter();
                doubts.map(without_amount).collect()
            }
        }
    }
}

fn without_amount(doubt: &Doubt) -> DoubtAtStake<'_> {
    DoubtAtStake {
        doubt,
        amount: None,
    }
}

impl View<'_> {
    /// The page with a mark on the main figure of each row that is not firm.
    pub fn marked(self, mut page: Page) -> Page {
        for panel in &mut page.panels {
            if let Body::Table(table) = &mut panel.body {
                mark_rows(self, table);
            }
        }
        page
    }

    /// The page that `link` leads to, with its marks and with the doubts behind them.
    pub(super) fn with_certainty(self, link: &Link, page: Page) -> Page {
        let mut page = self.marked(page);
        let Some(basis) = Basis::of(self, link) else {
            return page;
        };
        mark_headline(&mut page, basis.certainty(self));
        let doubts = open_doubts(basis.doubts(self));
        match basis {
            _ if doubts.rows.is_empty() => {}
            // The rows of a page about several accounts say which of them are in doubt.
            Basis::Accounts(_) => page.add_panel(DOUBTS_PANEL, Place::Band, DOUBTS_TITLE, doubts),
            _ => page.add_panel_first(DOUBTS_PANEL, DOUBTS_TITLE, doubts),
        }
        page
    }
}

fn mark_rows(view: View<'_>, table: &mut Table) {
    let Some(tracked) = table.tracked_column() else {
        return;
    };
    for row in &mut table.rows {
        if let Some(basis) = row.link.as_ref().and_then(|link| Basis::of(view, link)) {
            mark(&mut row.cells[tracked], basis.certainty(view));
        }
    }
}

/// Marks the first tile that is a number, and the results of the page's calculations.
fn mark_headline(page: &mut Page, certainty: Certainty) {
    let mut values = page.tiles.iter_mut().map(|tile| &mut tile.value);
    if let Some(first) = values.find(|value| value.number().is_some()) {
        mark(first, certainty);
    }
    for panel in &mut page.panels {
        if let Body::Table(terms) = &mut panel.body
            && terms.is_terms()
        {
            let cells = terms.rows.iter_mut().flat_map(|row| &mut row.cells);
            for result in cells.filter(|cell| cell.tone == Tone::Strong) {
                mark(result, certainty);
            }
        }
    }
}

fn mark(cell: &mut Cell, certainty: Certainty) {
    *cell = std::mem::take(cell).certain_as(certainty);
}

/// For a report: every open doubt of the run, and every one that was confirmed. None if there is neither.
pub(crate) fn page(view: View<'_>) -> Option<Page> {
    let all = &view.run.trust().doubts;
    let mut material = Vec::new();
    let mut small = Vec::new();
    for found in all.iter().filter(|found| found.confirmation.is_none()) {
        let listed = DoubtAtStake {
            doubt: &found.doubt,
            amount: Some(found.amount),
        };
        if found.is_material {
            material.push(listed);
        } else {
            small.push(listed);
        }
    }
    let confirmed = confirmed_doubts(view, all.iter().map(|found| &*found.doubt));

    let mut page = Page::new(DOUBTS_TITLE, "doubts");
    let title = "Open, in accounts that are not firm";
    page.add_panel_if_filled("material", Place::Below, title, open_doubts(material));
    let title = "Open, and too small to count";
    page.add_panel_if_filled("small", Place::Below, title, open_doubts(small));
    page.add_panel_if_filled("confirmed", Place::Below, "Confirmed", confirmed);
    (!page.panels.is_empty()).then_some(page)
}
