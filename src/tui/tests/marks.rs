//! Doubtful figures on the screens.

use super::*;

/// A and B each owe 337.50 for 100 shares, and have pledged 1,000. A's share lacks the day's close.
fn one_doubtful() -> User {
    User::with(&[
        ("members.csv", "member,name,rating\nM,First,3\nN,Second,3\n"),
        ("accounts.csv", "account,member,model\nA,M,rbm\nB,N,rbm\n"),
        (
            "prices.csv",
            "date,instrument,close\n2025-01-02,S,10\n2025-01-02,T,11\n2025-01-03,T,10\n",
        ),
        (
            "trades.csv",
            "account,instrument,quantity,price\nA,S,100,10\nB,T,100,10\n",
        ),
        (
            "collateral.csv",
            "account,asset,amount\nA,EUR,1000\nB,EUR,1000\n",
        ),
        ("params.toml", "[doubts]\nmin_history = 0\n"),
    ])
}

fn line_of(user: &mut User, words: &str) -> String {
    let screen = user.screen();
    let line = screen.lines().find(|line| line.contains(words));
    line.unwrap_or_else(|| panic!("no `{words}` in\n{screen}"))
        .into()
}

#[test]
fn a_doubtful_figure_and_its_totals_are_marked_in_words() {
    let mut user = one_doubtful();
    user.shows("? 675").keys("2").shows("? doubtful");
    assert!(line_of(&mut user, "First").contains("? 338"));
    assert!(!line_of(&mut user, "Second").contains('?'));
    assert!(line_of(&mut user, "Total").contains("? 675"));
}

#[test]
fn enter_leads_from_the_figure_to_its_doubt() {
    let mut user = one_doubtful();
    user.keys("2/First\n\n").shows("Surplus, held back");
    user.shows("Check the feed").keys("\n");
    assert!(matches!(
        user.app.pane().link,
        crate::report::page::Link::Doubt(_)
    ));
}

#[test]
fn an_account_that_a_what_if_makes_incomplete_is_no_saving() {
    let mut user = User::with(&[
        ("members.csv", "member,name,rating\nM,First,3\n"),
        ("accounts.csv", "account,member,model\nA,M,rbm\n"),
        ("instruments.csv", "instrument\nS\nUNPRICED\n"),
        ("prices.csv", "date,instrument,close\n2025-01-02,S,10\n"),
        (
            "trades.csv",
            "account,instrument,quantity,price\nA,S,100,10\n",
        ),
    ]);
    user.size = (170, 50);
    user.keys(":trade A UNPRICED 1 5\n2");
    let screen = user.screen();
    let member = screen.lines().rfind(|line| line.contains("First")).unwrap();
    assert!(
        member.contains("incomplete") && !member.contains("−338"),
        "{screen}"
    );
}

#[test]
fn a_firm_account_has_no_mark() {
    let mut user = one_doubtful();
    user.keys(":account B\n").lacks("held back").lacks("? 338");
}
