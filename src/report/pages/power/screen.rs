//! The Power screen: its accounts, their limits, the weeks ahead and the price buffers.

use super::{buffers::buffer_table, calendar::Outlook, limits};
use crate::{
    domain::*,
    engine::AccountResult,
    models::power::PowerMargin,
    report::{
        page::*,
        pages::{
            common::{account_tiles, lacking, quiet_zero, used},
            view::View,
        },
    },
};

/// The Power screen. It needs power accounts or auction prices, and shows what it has.
pub(crate) fn page(view: View<'_>) -> Page {
    let has_accounts = view.market().has_model(Model::Power);
    let has_prices = !view.market().zones().is_empty();
    if !has_accounts && !has_prices {
        return lacking(
            "Power",
            "electricity market",
            "an account of the model power, and the tables power_trades and power_prices",
        );
    }
    let mut page = Page::new("Power", "power");
    if has_accounts {
        add_account_panels(view, &mut page);
    }
    if has_prices {
        page.add_panel(
            "buffers",
            Place::Beside,
            "Price buffers",
            buffer_table(view),
        );
    } else {
        let advice = Body::Text("Add the table power_prices for price buffers.".into());
        page.add_panel("buffers", Place::Band, "Price buffers", advice);
    }
    page
}

fn add_account_panels(view: View<'_>, page: &mut Page) {
    let results = view.run.of_model(Model::Power);
    let margins: Vec<&PowerMargin> = results
        .clone()
        .filter_map(AccountResult::margin_as)
        .collect();
    let outlook = Outlook::new(view, &margins);
    account_tiles(view, page, results);
    page.add_panel("accounts", Place::Below, "Accounts", accounts(view));
    page.add_panel(
        "limits",
        Place::Below,
        "Position limits",
        limits::list(view),
    );
    page.add_panel("calendar", Place::Beside, "Calendar", outlook.table());
    page.add_panel("margin ahead", Place::Band, "Margin ahead", outlook.chart());
}

/// Each power account, with the terms of its margin.
fn accounts(view: View<'_>) -> Table {
    let mut table = Table::list();
    table.add_column("account", "Account");
    table.add_column("member", "Member").extra();
    table.add_column("mean", "Mean");
    table.add_column("sigma", "Sigma");
    table.add_column("horizon", "Horizon").extra();
    let requirement = table
        .add_column("requirement", "Requirement")
        .tracked()
        .sum()
        .handle();
    table.add_column("used", "Used");
    table.add_column("status", "Status").main();
    table.add_column("call", "Call").sum();
    table.add_certainty_column();
    for result in view.run.of_model(Model::Power) {
        let account = &view.market()[result.id];
        let margin = result.margin_as::<PowerMargin>();
        let cells = cells![
            &account.id,
            view.member_name(account.member),
            money(margin.map(|margin| margin.terms.mean)),
            money(margin.map(|margin| margin.terms.sigma)),
            fixed(margin.map(|margin| f64::from(margin.today.horizon_days)), 0),
            result.requirement,
            used(result),
            result.status(),
            quiet_zero(result.called()),
            view.run.verdict(result.id).certainty,
        ];
        table.partial |= margin.is_none();
        table.add_row(result.id, cells, Link::Account(result.id));
    }
    table.largest_first(requirement)
}
