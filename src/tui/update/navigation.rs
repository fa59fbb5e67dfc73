//! Going from page to page.

use super::{
    deciding, export, importing, parameters, prompts, requests, route::go, settling, what_if,
};
use crate::{
    analysis::drill::Drill,
    domain::{AccountId, Currency},
    models::coh::Underlying,
    params::Group,
    report::page::Link,
    snapshot::Snapshot,
    tui::{
        command::split_word,
        complaint::Complaint,
        screen::Screen,
        state::{App, Freshness, Pane, Question},
        work::TaskKind,
    },
};

/// Follows a link: down to its page, or to whatever else it stands for.
pub(in crate::tui) fn open(app: &mut App, link: Link) {
    match link {
        Link::Parameter(key) => app.attempt(|app| parameters::open_editor(app, Some(&key))),
        Link::Reason(place) => prompts::ask_reason(app, place),
        Link::Report(member) => export::offer_report(app, member),
        Link::Confirm(doubt) => app.attempt(|app| settling::ask_reason(app, &doubt)),
        Link::AcceptSplit(doubt) => app.attempt(|app| settling::offer_split(app, &doubt)),
        Link::Import(step) => importing::follow(app, step),
        Link::Try(values) => what_if::take_values(app, values),
        Link::Propose(values) => what_if::take_proposal(app, values),
        Link::TakeRemedy(values, search) => what_if::take_remedy(app, values, search),
        Link::Decide => app.attempt(deciding::adopt),
        Link::ConfirmValues(reviewed) => app.attempt(|app| deciding::confirm_values(app, reviewed)),
        Link::Announce(number) => export::offer_notice(app, number),
        page => {
            if page.replaces(&app.pane().link) {
                app.pane_mut().link = page;
            } else {
                app.trail_mut().go_down(Pane::new(page));
            }
            requests::refresh(app);
        }
    }
}

/// Follows the link under the cursor.
pub(super) fn open_selected(app: &mut App) -> Result<(), Complaint> {
    let link = app
        .pane()
        .target()
        .cloned()
        .ok_or(Complaint::NothingBelow)?;
    open(app, link);
    Ok(())
}

/// Goes to a screen where the user left it; to its first page if it is on show already.
pub(super) fn show_screen(app: &mut App, screen: Screen) {
    if screen == app.screen {
        app.trail_mut().go_to_top();
    }
    app.screen = screen;
    requests::refresh(app);
}

/// Backs out of the innermost thing there is: a filter, a page, long work, a report, the editor.
pub(super) fn back(app: &mut App) {
    if app
        .pane()
        .table()
        .is_some_and(|(_, list)| !list.filter().is_empty())
    {
        prompts::set_filter(app, "");
    } else if !app.trail().is_at_top() {
        app.trail_mut().go_up();
        requests::refresh(app);
    } else if app.freshness == Freshness::Working {
        app.freshness = Freshness::Abandoned;
        requests::abandon(app, TaskKind::Page);
    } else if app.is_reporting() && app.editor.is_none() {
        app.question = Some(Question::CancelReport);
    } else {
        parameters::close_editor(app);
    }
}

pub(super) fn go_to_account(app: &mut App, id: &str) -> Result<(), Complaint> {
    let snapshot = app.snapshot()?;
    let account = snapshot.find_account(unquoted(id))?;
    go(app, Screen::Accounts, [account_pane(&snapshot, account)]);
    Ok(())
}

pub(super) fn go_to_member(app: &mut App, id: &str) -> Result<(), Complaint> {
    let member = app.snapshot()?.find_member(unquoted(id))?;
    go(app, Screen::Accounts, [Pane::new(Link::Member(member))]);
    Ok(())
}

pub(super) fn go_to_drill(app: &mut App) {
    go(
        app,
        Screen::Fund,
        [Pane::new(Link::Drill(Drill::default()))],
    );
}

pub(super) fn go_to_instrument(app: &mut App, id: &str) -> Result<(), Complaint> {
    let instrument = app.snapshot()?.find_instrument(unquoted(id))?;
    go(app, Screen::Pamp, [Pane::new(Link::Instrument(instrument))]);
    Ok(())
}

/// Goes to the grid that `ACCOUNT [UNDERLYING]` names; without an underlying, to a reference grid.
pub(super) fn go_to_grid(app: &mut App, arguments: &str) -> Result<(), Complaint> {
    let snapshot = app.snapshot()?;
    let (account, underlying) = split_word(arguments);
    let account = snapshot.find_account(account)?;
    let grid = if underlying.is_empty() {
        Link::Reference(account, first_group(&snapshot, account))
    } else {
        Link::Grid(account, find_underlying(&snapshot, underlying)?)
    };
    go(
        app,
        Screen::Coh,
        [account_pane(&snapshot, account), Pane::new(grid)],
    );
    Ok(())
}

/// The first of the product groups that an account has traded in.
fn first_group(snapshot: &Snapshot, account: AccountId) -> Group {
    let trades = snapshot.trades.by_account[account.index()].iter();
    let groups = trades.map(|trade| Underlying::Instrument(trade.instrument).group(snapshot));
    groups.min().unwrap_or(Group::Equity)
}

/// The instrument with an id, or else the currency with that code.
fn find_underlying(snapshot: &Snapshot, id: &str) -> Result<Underlying, Complaint> {
    let currency = Currency::parse(id).filter(|currency| snapshot.fx.position(*currency).is_some());
    match (snapshot.find_instrument(id), currency) {
        (Ok(instrument), _) => Ok(Underlying::Instrument(instrument)),
        (Err(_), Some(currency)) => Ok(Underlying::Currency(currency)),
        (Err(unknown), None) => Err(unknown.into()),
    }
}

fn account_pane(snapshot: &Snapshot, account: AccountId) -> Pane {
    Pane::titled(Link::Account(account), &*snapshot[account].id)
}

fn unquoted(id: &str) -> &str {
    id.trim_matches('"')
}
