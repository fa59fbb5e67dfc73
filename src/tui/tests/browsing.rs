//! Looking around: pages, tables, previews and the palette.

use super::{User, small};
use crate::tui::command::PaletteCommand;

#[test]
fn a_figure_opens_down_to_its_formula_and_its_line() {
    let mut user = small("Bank");
    user.shows("CALL")
        .shows("33,750%")
        .keys("\n")
        .shows("1.35 × 250.00")
        .keys("\n")
        .shows("−1,000.00 × 25%");
    user.keys("\t\n")
        .shows("trades.csv, line 2")
        .shows("A,S,100,10")
        .keys("\x1b\x1b\x1b\x1b\x1b")
        .shows("Short of collateral");
    assert!(!user.quit);
}

#[test]
fn tables_filter_sort_by_number_copy_and_export() {
    let mut user = small("=1+2");
    user.keys("2SY");
    let order = |user: &User| {
        user.copied
            .lines()
            .skip(1)
            .map(|line| line[..1].to_owned())
            .collect::<Vec<_>>()
    };
    assert_eq!(
        order(&user),
        ["A", "B"],
        "337.5 comes before 13500, though not as text"
    );
    assert!(user.copied.contains("A\t'=1+2\trbm\thouse\t337.5\t"));
    let file = user.home.path().join("out.csv");
    user.keys("/plain\n")
        .shows("1 of 2")
        .keys(&format!(":export {}\n", file.display()));
    assert_eq!(std::fs::read_to_string(&file).unwrap().lines().count(), 2);
    user.keys(&format!(":export {}\n", file.display()))
        .shows("Replace it?");
    user.keys("\x1b\x1b:numbers 1.234,5\n")
        .shows("13.500")
        .shows("2025-01-02");
}

#[test]
fn the_palette_completes_names_and_a_whole_grid_fits_80_by_24() {
    let mut user = User::sample();
    user.keys(":pamp alpen stahl\n")
        .shows("Alpen Stahl")
        .keys(":pamp ALST\n")
        .shows("253 days")
        .shows("600 days")
        .shows("╌ 99% ╌");
    let screen = user
        .keys(":grid ALD-EQ ALDB\n")
        .shows("wrong way")
        .shows("◆")
        .screen();
    assert_eq!(
        screen
            .lines()
            .skip(2)
            .filter(|line| line.trim_start().starts_with(|c: char| c.is_ascii_digit()))
            .count(),
        21
    );
}

#[test]
fn a_list_previews_the_row_under_its_cursor() {
    let mut user = User::sample();
    user.size = (170, 50);
    user.keys("3")
        .shows("Price of AL30")
        .keys("j")
        .shows("Price of ALDB")
        .keys("/stahl zur\n")
        .shows("Price of ALSZ");
    user.keys("4j")
        .shows("Underlyings of HEL-EQ")
        .keys("6jj")
        .shows("VaR band of IX");
}

#[test]
fn without_colours_the_series_of_a_chart_differ_in_their_signs() {
    let mut user = User::sample();
    user.size = (170, 50);
    user.keys(":theme mono\n6")
        .shows("[1] buffered [2] VaR [3] scan range")
        .keys("5")
        .shows("■ usual ▒ holidays");
}

#[test]
fn a_snapshot_that_does_not_load_leads_to_its_lines() {
    let mut user = User::with(&[("prices.csv", "date,instrument,close\n2025-01-02,S,ten\n")]);
    user.shows("does not load")
        .shows("found `ten`")
        .keys("\n")
        .shows("2025-01-02,S,ten");
}

#[test]
fn a_screen_without_its_model_names_the_table_to_add() {
    small("Bank")
        .keys("4")
        .shows("no account of the model coh")
        .shows("the table accounts");
}

#[test]
fn every_command_is_known_by_the_name_that_the_help_gives() {
    let mut user = small("Bank");
    for command in PaletteCommand::ALL {
        assert_eq!(command.name().parse(), Ok(*command));
        if command.needs_arguments() {
            user.keys(&format!(":{command}\n"))
                .shows(&format!(":{command} "))
                .keys("\x1b");
        }
    }
    user.keys(":nonsense 1\n")
        .shows("Unknown command `nonsense`");
    user.keys("\x1b:rating M\n")
        .shows("Usage: rating MEMBER RATING");
    assert!(user.keys("\x1b:q\n").quit);
}
