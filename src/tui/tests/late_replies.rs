//! Cancelling a load, and replies that come after their request has been replaced or cancelled.

use std::path::Path;

use super::{User, perform, small};
use crate::{
    sample,
    snapshot::Folder,
    tui::{state::Freshness, update, work::WorkOrder},
    work::Job,
};

impl User {
    /// Types some keys, and gives the last order that they bring about without carrying it out.
    fn order_of(&mut self, keys: &str) -> WorkOrder {
        self.held = Some(Vec::new());
        self.settle();
        self.keys(keys);
        self.held.take().unwrap().pop().unwrap()
    }

    fn finish(&mut self, order: &WorkOrder) -> &mut Self {
        self.carry_out(order);
        self.settle();
        self
    }

    fn panic_over(&mut self, order: &WorkOrder) -> &mut Self {
        update::receive(&mut self.app, order.reply_to_panic());
        self.settle();
        self
    }

    /// Lets an order end both well and in a panic, and checks that neither shows.
    #[track_caller]
    fn ignores(&mut self, order: &WorkOrder) {
        let before = self.screen();
        assert_eq!(self.finish(order).screen(), before);
        assert_eq!(self.panic_over(order).screen(), before);
    }
}

/// The keys that open a new snapshot of one price, which has this name.
fn keys_to_open(home: &Path, name: &str, close: &str) -> String {
    let folder = home.join(name);
    std::fs::create_dir(&folder).unwrap();
    let prices = format!("date,instrument,close\n2025-03-03,S,{close}\n");
    std::fs::write(folder.join("prices.csv"), prices).unwrap();
    format!(":open {}\n", folder.display())
}

#[test]
fn esc_cancels_a_load_and_the_earlier_snapshot_stays() {
    for close in ["10", "unreadable"] {
        let mut user = small("Bank");
        let load = user.order_of(&keys_to_open(user.home.path(), "other", close));
        user.shows("loading…").shows("Esc cancel");
        user.keys("3\x1b").shows("Load cancelled").lacks("loading…");
        user.shows("Short of collateral").shows("2025-01-02");
        user.ignores(&load);
        user.keys("2").shows("13,500");
    }
}

#[test]
fn cancelling_the_first_load_says_how_to_go_on() {
    let mut user = User::starting(sample::built_in());
    let load = user.order_of("");
    user.shows("Esc cancels")
        .keys("\x1b")
        .shows("No snapshot is loaded. :reload");
    user.ignores(&load);
    user.keys("p").shows("No snapshot is loaded");
    user.keys(":reload\n").shows("Short of collateral");
}

#[test]
fn an_esc_that_is_typed_ahead_closes_what_was_typed_before_it() {
    let mut user = User::starting(sample::built_in());
    let load = user.order_of(":\x1b3");
    user.shows("loading…").finish(&load).shows("Risk factors");

    let load = user.order_of(":reload\n");
    user.keys(":\x1b").shows("loading…");
    user.keys("\x1b").shows("Load cancelled").ignores(&load);
}

#[test]
fn a_cancelled_load_is_not_taken_for_the_next_one() {
    let mut user = small("Bank");
    let first = user.order_of(&keys_to_open(user.home.path(), "first", "10"));
    user.keys("\x1b");
    let second = user.order_of(&keys_to_open(user.home.path(), "second", "10"));
    user.ignores(&first);
    user.finish(&second).shows("second · 2025-03-03");
}

#[test]
fn a_load_that_is_cancelled_in_time_gives_no_reply() {
    let load = small("Bank").order_of(":reload\n");
    let job = Job::default();
    assert_eq!(perform(&load, &job).len(), 1);
    job.cancel();
    assert!(perform(&load, &job).is_empty());
}

#[test]
fn an_old_pages_answer_refusal_or_panic_leaves_the_current_page_alone() {
    let mut user = small("Bank");
    let page = user.order_of("1");
    let with_measures = user.order_of("p");
    let refused = user.order_of(":date 1999-01-04\n");
    user.keys(":date\n:set rbm.buffer 100\n2").shows("21,525");
    for order in [page, with_measures, refused] {
        user.ignores(&order);
    }
    assert_eq!(user.app.freshness, Freshness::Current);
}

#[test]
fn a_page_of_the_earlier_snapshot_does_not_end_a_load() {
    let mut user = small("Bank");
    let page = user.order_of("1");
    let load = user.order_of(":reload\n");
    user.ignores(&page);
    user.shows("loading…").finish(&load).shows("Reloaded");
    user.ignores(&page);
    user.ignores(&load);
}

#[test]
fn long_work_that_is_cancelled_says_nothing_more() {
    let mut user = small("Bank");
    let page = user.order_of("8");
    user.patient = false;
    user.finish(&page)
        .shows("working")
        .keys("\x1b")
        .shows("not current");
    user.patient = true;
    user.ignores(&page);
}

#[test]
fn a_panic_over_the_current_page_is_shown() {
    let mut user = small("Bank");
    let page = user.order_of("2");
    user.panic_over(&page)
        .shows("internal error")
        .shows("not current");
    user.keys("2").shows("13,500");
}

#[test]
fn a_reports_panic_leaves_the_page_and_the_next_report_alone() {
    let mut user = small("Bank");
    let keys = format!(":report {}\n", user.home.path().join("a.html").display());
    let first = user.order_of(&keys);
    user.panic_over(&first)
        .shows("No report was written: internal error");
    user.shows("Short of collateral").lacks("not current");

    let second = user.order_of(&keys);
    user.ignores(&first);
    user.shows("writing a report")
        .finish(&second)
        .shows("Wrote");
}

/// 100 shares need 25% × 1.35 of their value: 1,350 at 40, and 2,700 at 80.
#[test]
fn the_baselines_page_is_that_of_the_day_in_view() {
    let mut user = User::with(&[
        ("members.csv", "member,rating\nM,3\n"),
        ("accounts.csv", "account,member,model\nA,M,rbm\n"),
        (
            "prices.csv",
            "date,instrument,close\n2025-01-02,S,40\n2025-01-03,S,80\n",
        ),
        ("trades.csv", "account,instrument,quantity\nA,S,100\n"),
    ]);
    // A buffer of 35% for 25% adds a tenth of 25% of the shares' value.
    user.keys("2:set rbm.buffer 35\n").shows("2,900 +200");
    user.keys(":date 2025-01-02\n").shows("1,450 +100");
}

#[test]
fn validation_shows_its_quick_back_tests_first_and_marks_the_rest() {
    let mut user = User::open(Folder::Disk(
        concat!(env!("CARGO_MANIFEST_DIR"), "/tests/house").into(),
    ));
    user.size = (170, 50);
    let order = user.order_of("8");
    let mut screens = Vec::new();
    for reply in perform(&order, &Job::default()) {
        update::receive(&mut user.app, reply);
        screens.push(user.screen());
    }
    let has_coverage = |screen: &str, name: &str| {
        let mut lines = screen.lines().filter_map(|line| line.split_once(name));
        lines.any(|(_, figures)| figures.contains('%'))
    };
    let first = screens
        .iter()
        .find(|screen| has_coverage(screen, "Risk based margin"))
        .unwrap();
    assert!(
        first.contains("Unfinished") && !has_coverage(first, "Correlation Haircut"),
        "{first}"
    );
    let last = screens.last().unwrap();
    assert!(
        !last.contains("Unfinished") && has_coverage(last, "Correlation Haircut"),
        "{last}"
    );
}
