//! The drill of a default in the workstation.

use super::*;

#[test]
fn a_fall_lowers_the_cover_on_a_small_overview() {
    let mut user = User::sample();
    user.shows("Cover art. 42, the lowest: ? 141%");
    user.keys(":shock * -15%\n")
        .shows("Cover today, the lowest");
}

#[test]
fn defaulters_scenario_and_porting_are_chosen_on_one_small_screen() {
    let mut user = User::sample();
    user.keys(":drill\n")
        .shows("[x] ALD")
        .shows("Survivors")
        .shows("crash")
        .shows("1 account ported");
    user.keys("\tj\n").shows("all are closed");
    user.keys("k\n").shows("march-2022").shows("[x] ALD");
    user.keys("\x1b:drill\n\n").shows("[ ] ALD");
}
