//! What a house sets for itself: limits by category, the times of its runs, and its deadlines.

use crate::support::*;

#[test]
fn a_categorys_limits_stand_between_its_kinds_and_an_instruments_own() {
    let house =
        Snapshot::small().with("instruments.csv", "instrument,category\nS,fund\nU,\nOWN,\n");
    let flat = "--set pamp.category.fund.floor=0.1 --set pamp.category.fund.cap=0.1";
    assert_eq!(house.account(flat)["requirement"], 135.0);
    assert_eq!(
        house.account(&format!("{flat} --set pamp.instrument.S.floor=0.2"))["requirement"],
        270.0
    );
    assert_eq!(
        house.account("--set pamp.category.fund.cap=0.02")["requirement"],
        27.0
    );
    house
        .run("run --set pamp.category.fnud.floor=0.1")
        .refused(&["unknown category", "fund"]);
}

/// Each 100 shares cost 337.50.
#[test]
fn a_further_run_has_the_trades_up_to_its_time_and_the_settlements_of_the_run_before() {
    let trades = "account,instrument,quantity,price,trade_date,trade_time,settlement_date,settlement_cycle\n\
        A,S,100,10,2024-12-30,,2025-01-02,1\nA,S,200,10,2024-12-30,,2025-01-02,2\nA,S,400,10,2024-12-30,,2025-01-02,\n\
        A,S,800,10,2025-01-02,12:00,,\nA,S,1600,10,2025-01-02,16:00,,\n";
    let house = Snapshot::small().with("trades.csv", trades);
    for (flags, hundreds) in [
        ("9:00", 7),
        ("im01", 6),
        ("12:00", 14),
        ("15:45", 12),
        ("16:00", 28),
        ("19:00", 24),
        ("im01 --set runs.im01=12:30", 14),
    ] {
        assert_eq!(
            house.account(&format!("--run {flags}"))["requirement"],
            337.5 * f64::from(hundreds),
            "{flags}"
        );
    }
    assert_eq!(house.json("run --run 15:45")["run"], "15:45");
    assert_eq!(house.run("run --run 25:00").status, 2);
    house
        .run("run --set runs.im02=10:00")
        .refused(&["in this order"]);
}

#[test]
fn every_models_call_has_a_deadline() {
    let house = Snapshot::small().with("accounts.csv", "account,member,model\nA,M,coh\n");
    for (flags, due) in [
        ("", "by 10:00 on 2025-01-03"),
        ("--set calls.coh.next_day=8:30", "by 08:30 on 2025-01-03"),
        ("--run im02", "within two hours"),
        (
            "--run 15:45 --set calls.coh.intraday_minutes=45",
            "within 45 minutes",
        ),
        (
            "--run im02 --set calls.coh.intraday_minutes=0",
            "by 10:00 on 2025-01-03",
        ),
    ] {
        assert_eq!(house.account(flags)["due"], due);
    }
}
