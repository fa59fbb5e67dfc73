//! Reports, completions and the man page.

use calamine::{Data, Reader};

use crate::support::*;

fn two_members() -> Snapshot {
    Snapshot::small()
        .with(
            "members.csv",
            "member,name,rating\nM,<script>\u{1b}[31m,3\nRIVAL,=1+2,3\n",
        )
        .with(
            "accounts.csv",
            "account,member,model\nA,M,rbm\nRIVAL-1,RIVAL,rbm\n",
        )
        .with(
            "trades.csv",
            "account,instrument,quantity,price\nA,S,100,10\nRIVAL-1,S,700,10\n",
        )
}

/// Asks for a report, in a file of this name beside the snapshot's own.
fn report(snapshot: &Snapshot, name: &str, flags: &str) -> Output {
    snapshot.run(format!("report --output {} {flags}", snapshot.file(name)).trim())
}

/// Writes a report, and gives its path.
fn write(snapshot: &Snapshot, name: &str, flags: &str) -> String {
    let output = report(snapshot, name, flags);
    assert_eq!(output.status, 0, "{}", output.stderr);
    snapshot.file(name)
}

fn page(snapshot: &Snapshot, flags: &str) -> String {
    std::fs::read_to_string(write(snapshot, "report.html", flags)).unwrap()
}

/// 337.50 for 100 shares, and seven times that for the rival.
#[test]
fn the_page_has_the_figures_and_the_fingerprint_and_names_stay_text() {
    let snapshot = two_members();
    let page = page(&snapshot, "");
    for wanted in [
        "337.50",
        "2,362.50",
        "2,700.00",
        "&lt;script&gt;",
        snapshot.json("run")["fingerprint"].as_str().unwrap(),
    ] {
        assert!(page.contains(wanted), "{wanted}");
    }
    assert!(!page.contains("<script") && !page.contains('\u{1b}') && !page.contains("http"));
}

#[test]
fn a_statement_shows_nothing_of_another_member() {
    let page = page(&two_members(), "--member M");
    assert!(page.contains("337.50"));
    assert!(
        ["RIVAL", "=1+2", "2,362", "2,700"]
            .iter()
            .all(|theirs| !page.contains(theirs))
    );
    let home = Snapshot::empty();
    let members = sample("run")["members"].as_array().unwrap().clone();
    let ids: Vec<&str> = members
        .iter()
        .map(|member| member["member"].as_str().unwrap())
        .collect();
    for id in &ids {
        assert_eq!(
            margindesk(&[
                "report",
                "--sample",
                "--member",
                id,
                "--output",
                &home.file("a.html")
            ])
            .status,
            0
        );
        let page = std::fs::read_to_string(home.file("a.html")).unwrap();
        let named: Vec<_> = ids
            .iter()
            .filter(|id| page.contains(&format!(">{id}-")))
            .collect();
        assert_eq!(named, [id]);
    }
}

/// A buffer of 10% for 25% takes 15% of 250 off the first account.
#[test]
fn the_committee_pack_has_the_edit_its_impact_and_room_to_sign() {
    let page = page(
        &two_members(),
        "--set rbm.buffer=0.1 --set pamp.equity.confidence=0.95",
    );
    for wanted in [
        "rbm.buffer",
        "-37.50",
        "Impact by member",
        "Legal limits",
        "Breaches before",
        "Procyclicality",
        "Size of the default fund",
        "Approved by",
    ] {
        assert!(page.replace('−', "-").contains(wanted), "{wanted}");
    }
}

/// A fall of 80% costs the rival 5,600 and the other 800; a buffer of 125% for 25% raises their margins by 1,750 and 250.
#[test]
fn the_committee_pack_shows_what_the_fund_loses() {
    let snapshot = two_members()
        .with("stress.csv", "scenario,target,shock\ncrash,*,-0.8\n")
        .with("params.toml", "fund.fixed_direct = 0");
    let page = page(&snapshot, "--set rbm.buffer=1.25");
    let row = page
        .lines()
        .find(|line| line.contains("Size of the default fund"))
        .unwrap();
    assert!(
        ["3,700.00", "1,700.00", "−2,000.00"]
            .iter()
            .all(|figure| row.contains(figure)),
        "{row}"
    );
}

/// U is in dollars, which have no rate.
#[test]
fn the_committee_pack_never_shows_a_lost_account_as_a_saving() {
    let snapshot = two_members().with(
        "mine.toml",
        "edit = [{ kind = 'trade', account = 'A', instrument = 'U', quantity = 1 }]",
    );
    let flags = format!(
        "report --output {} --params {}",
        snapshot.file("a.html"),
        snapshot.file("mine.toml")
    );
    assert_eq!(snapshot.run(&flags).status, 3);
    let page = std::fs::read_to_string(snapshot.file("a.html")).unwrap();
    assert!(
        page.contains("a fall is no saving")
            && page.contains("USD has no FX rate")
            && !page.contains("No call is new")
    );
    let total = page
        .lines()
        .find(|line| line.contains("Total requirement"))
        .unwrap();
    assert!(
        total.contains("2,362.50") && !total.contains("337.50"),
        "{total}"
    );
}

#[test]
fn the_committee_pack_compares_procyclicality_over_the_same_days() {
    let rising: Vec<f64> = (0..40).map(|day| 10.0 + f64::from(day)).collect();
    let snapshot = two_members().with(
        "prices.csv",
        format!("date,instrument,close\n{}", closes("S", &rising)),
    );
    // The last ten test days close at 37 to 46.
    let page = page(&snapshot, "--set backtest.days=10");
    assert_eq!(
        page.lines()
            .find(|line| line.contains("Peak to trough"))
            .unwrap()
            .matches("1.24")
            .count(),
        2
    );
}

#[test]
fn a_statement_with_an_incomplete_account_says_so_in_its_status() {
    let snapshot = two_members().with("trades.csv", "account,instrument,quantity\nA,U,1\n");
    for (member, status) in [("M", 3), ("m", 3), ("RIVAL", 0)] {
        let output = report(&snapshot, "a.html", &format!("--member {member}"));
        assert_eq!(output.status, status, "{member}");
    }
}

#[test]
fn the_workbook_has_numbers_and_no_formula() {
    let snapshot = two_members();
    let mut workbook: calamine::Xlsx<_> =
        calamine::open_workbook(write(&snapshot, "report.xlsx", "")).unwrap();
    let cells: Vec<Data> = workbook
        .worksheets()
        .iter()
        .flat_map(|(_, sheet)| sheet.cells().map(|cell| cell.2.clone()))
        .collect();
    assert!(cells.contains(&Data::Float(337.5)) && cells.contains(&Data::String("=1+2".into())));
    for name in workbook.sheet_names() {
        assert!(workbook.worksheet_formula(&name).unwrap().is_empty());
    }
}

#[test]
fn a_report_that_cannot_be_written_says_why() {
    let snapshot = Snapshot::small();
    report(&snapshot, "absent/a.html", "").refused(&["absent", "does not exist"]);
    report(&snapshot, "a.html", "--member X").refused(&["member", "X"]);
    assert_eq!(
        [
            report(&snapshot, "a.pdf", "").status,
            snapshot.run("report").status
        ],
        [2, 2]
    );
    #[cfg(target_os = "linux")]
    {
        std::os::unix::fs::symlink("/dev/full", snapshot.file("full.html")).unwrap();
        report(&snapshot, "full.html", "").refused(&["full.html", "No space left"]);
    }
}

#[test]
fn completions_and_the_man_page_know_the_commands() {
    for shell in ["bash", "zsh", "fish"] {
        assert!(
            margindesk(&["completions", shell])
                .stdout
                .contains("backtest")
        );
    }
    let page = margindesk(&["man"]).stdout;
    assert!(
        page.contains(".TH margindesk 1")
            && page.contains("margindesk report")
            && page.contains("member")
    );
}

#[test]
fn the_page_of_a_large_house_has_the_first_rows_and_the_whole_total() {
    let ids = || (0..6000).map(|number| format!("S{number:04}"));
    let prices: String = ids().map(|id| format!("2025-01-02,{id},10\n")).collect();
    let trades: String = ids().map(|id| format!("A,{id},1\n")).collect();
    let house = Snapshot::small()
        .without("instruments.csv")
        .with("prices.csv", format!("date,instrument,close\n{prices}"))
        .with(
            "trades.csv",
            format!("account,instrument,quantity\n{trades}"),
        );
    let out = Snapshot::empty();
    house.run(&format!("report -o {}", out.file("report.html")));
    let page = std::fs::read_to_string(out.file("report.html")).unwrap();
    // Each position has a margin of 10 × 25%.
    let others = page
        .lines()
        .find(|line| line.contains("1,000 more"))
        .unwrap();
    assert!(others.contains("2,500.00"), "{others}");
    assert!(page.contains("15,000.00"));
}
