//! A default, against hand calculations. The house is the example of `docs/default-drill.md`.

use serde_json::Value;

use crate::support::*;

const LAYERS: [&str; 6] = [
    "loss",
    "margin",
    "defaulters_contributions",
    "dedicated_resources",
    "survivors_contributions",
    "uncovered",
];
const MEMBERS: &str = "member,rating,previous_dynamic,group\nK,3,10000,\nL,3,30000,\nM,3,,\n";
const COLLATERAL: &str = "account,asset,amount,haircut\nH,EUR,150000,\nC,EUR,100000,\nG,EUR,400000,\nL1,EUR,50000,\nM1,EUR,20000,\n";

/// Everyone holds S, bought at its close of 10. K has a house account, a client's and a segregated one.
fn house() -> Snapshot {
    Snapshot::small()
        .with("members.csv", MEMBERS)
        .with(
            "accounts.csv",
            "account,member,model,category,segregated\nH,K,rbm,house,\nC,K,rbm,client,\nG,K,rbm,client,true\nL1,L,rbm,,\nM1,M,rbm,,\nX,M,coh,,\n",
        )
        .with("trades.csv", "account,instrument,quantity,price\nH,S,20000,10\nC,S,80000,10\nG,S,60000,10\nL1,S,30000,10\nM1,S,20000,10\nX,S,10000,10\n")
        .with("collateral.csv", COLLATERAL)
        .with("stress.csv", "scenario,target,shock\ncrash,*,-0.5\n")
        .with("params.toml", "fund.worst_move = false\nfund.dedicated_resources = 125000\n")
}

fn layers(fund: &Value) -> [f64; 6] {
    LAYERS.map(|key| fund["waterfall"][key].as_f64().unwrap())
}

#[test]
fn the_manuals_example() {
    let fund = house().json("fund --default K");
    assert_eq!(
        layers(&fund),
        [500_000.0, 250_000.0, 60_000.0, 125_000.0, 65_000.0, 0.0]
    );
    assert_eq!(fund["waterfall"]["ported"][0], "G");
    assert_eq!(
        [1, 2].map(|place| &fund["waterfall"]["members"][place]["pays"]),
        [40_000.0, 25_000.0]
    );
    let today = &fund["cover_today"];
    assert!(
        today["available"] == 315_000.0 && today["needed"] == 350_000.0 && today["holds"] == false,
        "{today}"
    );
    assert_eq!(fund["assumed"].as_array().unwrap().len(), 0);
}

#[test]
fn without_porting_a_clients_spare_collateral_helps_nobody() {
    let fund = house().json("fund --default K --no-porting");
    assert_eq!(
        layers(&fund),
        [800_000.0, 550_000.0, 60_000.0, 125_000.0, 65_000.0, 0.0]
    );
}

#[test]
fn a_members_own_account_is_never_ported() {
    let accounts = "account,member,model,category,segregated\nH,K,rbm,house,true\nC,K,rbm,client,\nG,K,rbm,,true\nL1,L,rbm,,\nM1,M,rbm,,\nX,M,coh,,\n";
    let fund = house()
        .with("accounts.csv", accounts)
        .json("fund --default K");
    assert_eq!(fund["waterfall"]["ported"], serde_json::json!(["G"]));
}

#[test]
fn a_pledged_share_counts_at_the_lower_of_its_haircut_and_the_scenario() {
    for (haircut, margin) in [(0.2, 50_000.0), (0.7, 30_000.0)] {
        let house = house().with(
            "collateral.csv",
            format!("account,asset,amount,haircut\nL1,S,10000,{haircut}\n"),
        );
        assert_eq!(
            house.json("fund --default L")["waterfall"]["margin"],
            margin
        );
    }
}

#[test]
fn a_group_counts_as_one_in_the_checks_but_not_in_the_size() {
    let apart = house().json("fund");
    for members in [
        MEMBERS.replace("M,3,,", "M,3,,L"),
        MEMBERS
            .replace("30000,", "30000,LM")
            .replace("M,3,,", "M,3,,LM"),
    ] {
        let joined = house().with("members.csv", members).json("fund");
        assert_eq!(joined["size"], apart["size"]);
        // 16.25% of K's 1,600,000, and of their 500,000.
        assert_eq!(joined["cover_checks"][1]["needed"], 341_250.0);
        assert_eq!(joined["cover_today"]["needed"], 430_000.0);
        // G covers its own loss. The others lose 750,000 m, less 320,000 of collateral, against 315,000.
        near(
            &joined["reverse_stress"][0]["multiple"],
            635.0 / 750.0,
            1e-5,
        );
    }
}

#[test]
fn what_nobody_entered_is_assumed_and_says_so() {
    let house = house()
        .with("members.csv", "member,rating\nK,3\nL,3\nM,3\n")
        .without("params.toml");
    let fund = house.json("fund");
    assert_eq!(fund["held"], fund["size"]);
    assert_eq!(
        fund["cover_today"]["assumed"],
        serde_json::json!(["contributions", "dedicated_resources"])
    );
    assert!(has_notice(&fund, "assumed_resources"));
    assert!(house.run("fund").stdout.contains("Cover today (assumed)"));
}

#[test]
fn no_collateral_crosses_the_edge_of_the_fund() {
    let house = house().with("collateral.csv", "account,asset,amount\nX,EUR,900000\n");
    let fund = house.json("fund --default M");
    assert_eq!(fund["waterfall"]["margin"], 0.0);
    assert_eq!(
        fund["waterfall"]["outside_fund"],
        serde_json::json!({"loss": 50_000.0, "margin": 50_000.0, "uncovered": 0.0})
    );
    let both = house.json("fund --default M --set fund.models=rbm,coh");
    assert_eq!(layers(&both)[..2], [150_000.0, 150_000.0]);
}

#[test]
fn a_power_account_loses_its_unpaid_deliveries() {
    let house = house()
        .with("accounts.csv", "account,member,model\nH,K,rbm\nP,L,power\n")
        .with("trades.csv", "account,instrument,quantity\nH,S,1\n")
        .with("collateral.csv", "account,asset,amount\nP,EUR,4000\n")
        .with(
            "power_trades.csv",
            "account,delivery_date,auction,product,mwh,price\nP,2025-01-03,coupling,base,100,70\n",
        );
    let outside = &house.json("fund --default L")["waterfall"]["outside_fund"];
    assert_eq!(
        [&outside["loss"], &outside["uncovered"]],
        [7_000.0, 3_000.0]
    );
}

#[test]
fn an_intraday_default_is_at_the_marks_and_has_the_days_trades() {
    let house = house()
        .with("prices.csv", "date,instrument,close,time\n2025-01-02,S,10,\n2025-01-03,S,8,10:30\n")
        .with("trades.csv", "account,instrument,quantity,price,trade_date\nL1,S,30000,10,2025-01-02\nL1,S,10000,9,2025-01-03\n");
    let fund = house.json("fund --as-of 2025-01-03 --run im01 --default L --scenario now");
    assert_eq!(layers(&fund), [70_000.0, 50_000.0, 20_000.0, 0.0, 0.0, 0.0]);
}

#[test]
fn purchases_net_only_within_an_account_an_instrument_and_a_settlement_day() {
    let trades = "account,instrument,quantity,price,settlement_date\n\
        H,S,100,10,2025-01-03\nH,S,-30,10,2025-01-03\nH,S,-500,10,2025-01-06\nH,OWN,-9,5,2025-01-03\nC,S,-70,10,2025-01-03\n\
        X,S,20,10,2025-01-03\nL1,S,1,10,2025-01-03\nL1,S,900,10,2025-01-02\n";
    let house = house().with("trades.csv", trades);
    let cash = &house.json("fund")["liquidity"];
    assert!(
        cash["largest"] == 700.0 && cash["two_largest"] == 900.0 && cash["holds"].is_null(),
        "{cash}"
    );
    assert_eq!(
        house.json("fund --set fund.liquid_resources=899")["liquidity"]["holds"],
        false
    );
}

#[test]
fn the_drill_goes_into_a_report_and_a_statement_has_the_top_up() {
    let house = house();
    let folder = Snapshot::empty();
    let written = |flags: &str| {
        assert_eq!(
            house
                .run(&format!(
                    "report --output {} {flags}",
                    folder.file("r.html")
                ))
                .status,
            0
        );
        std::fs::read_to_string(folder.file("r.html")).unwrap()
    };
    for flags in ["--default M", "--default M --set rbm.buffer=0.3"] {
        let report = written(flags);
        assert!(
            report.contains("[x] M") && report.contains("[ ] K"),
            "{flags}"
        );
    }
    let statement = written("--member K");
    assert!(statement.contains("To pay in") && !statement.contains("Who defaults"));
}
