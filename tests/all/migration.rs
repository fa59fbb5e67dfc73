//! Cash accounts under another model, and the models side by side.

use serde_json::{Value, json};

use crate::support::*;

const QUICK: &str = "--set backtest.days=10 --set fund.stress_days=2 --set fund.margin_days=2";

fn column(list: &Value, key: &str) -> Vec<Value> {
    list.as_array()
        .unwrap()
        .iter()
        .map(|row| row[key].clone())
        .collect()
}

#[test]
fn the_flag_gives_the_figures_of_an_edited_accounts_table() {
    let house = Snapshot::copy_of(FIXED_HOUSE);
    let accounts = std::fs::read_to_string(house.file("accounts.csv")).unwrap();
    for model in ["rbm", "coh", "es"] {
        let cell = format!(",{model},");
        let edited = Snapshot::copy_of(FIXED_HOUSE).with(
            "accounts.csv",
            accounts.replace(",rbm,", &cell).replace(",coh,", &cell),
        );
        let [by_flag, by_table] = [
            house.json(&format!("run --model {model}")),
            edited.json("run"),
        ];
        for key in ["model", "requirement", "call"] {
            assert_eq!(
                column(&by_flag["accounts"], key),
                column(&by_table["accounts"], key)
            );
        }
    }
}

#[test]
fn the_fund_keeps_the_accounts_that_it_covered() {
    let house = Snapshot::copy_of(FIXED_HOUSE);
    let accounts = std::fs::read_to_string(house.file("accounts.csv")).unwrap();
    let edited =
        Snapshot::copy_of(FIXED_HOUSE).with("accounts.csv", accounts.replace(",rbm,", ",es,"));
    let migrated = house.json(&format!("fund {QUICK} --model es"));
    assert_eq!(
        migrated["members"],
        edited.json(&format!("fund {QUICK} --set fund.models=es"))["members"]
    );
    assert_ne!(
        migrated["size"],
        house.json(&format!("fund {QUICK}"))["size"]
    );
}

#[test]
fn one_accounts_edit_wins_over_that_of_all_and_only_cash_accounts_move() {
    let house = Snapshot::copy_of(FIXED_HOUSE);
    let folder = Snapshot::empty();
    let run = |account: &str, model: &str| {
        let file = folder.file("edit.toml");
        std::fs::write(
            &file,
            format!("[[edit]]\nkind = \"model\"\naccount = \"{account}\"\nmodel = \"{model}\"\n"),
        )
        .unwrap();
        house.run(&format!("run --model es --params {file} --format csv"))
    };
    let rows = run("ALD-H", "coh").stdout;
    let has = |account: &str, model: &str| {
        rows.lines()
            .any(|row| row.starts_with(account) && row.contains(model))
    };
    assert!(
        has("ALD-H", ",coh,") && has("ALD-C", ",es,") && has("JUR-PWR", ",power,"),
        "{rows}"
    );
    run("JUR-PWR", "es").refused(&["line 3", "only cash accounts"]);
    run("ALD-H", "power").refused(&["line 4", "rbm, coh or es"]);
}

#[test]
fn a_migration_has_a_pack_with_the_models_side_by_side() {
    let house = Snapshot::copy_of(FIXED_HOUSE);
    let folder = Snapshot::empty();
    let pack = folder.file("pack.html");
    // The account with options has no figure under this model.
    assert_eq!(
        house
            .run(&format!("report {QUICK} --model es -o {pack}"))
            .status,
        3
    );
    let html = std::fs::read_to_string(pack).unwrap();
    for words in [
        "margin all cash accounts by the Expected shortfall model",
        "only one side has a figure for HEL-OPT",
        "Models side by side",
    ] {
        assert!(html.contains(words), "{words}");
    }
}

#[test]
fn each_model_is_scaled_to_the_same_coverage() {
    // The price falls by 20% on day 170. Of the last 100 tested days, three lead into that, and one may be a breach.
    let path: Vec<f64> = (0..210)
        .map(|day| if day < 170 { 100.0 } else { 80.0 })
        .collect();
    let house = Snapshot::small()
        .with(
            "prices.csv",
            format!("date,instrument,close\n{}", closes("S", &path)),
        )
        .with("trades.csv", "account,instrument,quantity\nA,S,100\n");
    let result = house.json("challenger --set backtest.days=100");
    let models = &result["models"];
    assert_eq!(
        column(models, "model"),
        [json!("rbm"), json!("coh"), json!("es")]
    );
    assert_eq!(column(models, "breaches"), [3, 3, 3]);
    // The loss of 2,000 against 5% × 1.35 of 10,000, and against the floor of 2.5%.
    near(&models[0]["scale"], 2000.0 / 675.0, 1e-9);
    near(&models[2]["scale"], 8.0, 1e-9);
    near(
        &models[2]["scaled_mean_requirement"],
        8.0 * models[2]["mean_requirement"].as_f64().unwrap(),
        0.05,
    );
    assert_eq!(
        models[2]["requirement"],
        house.account("--model es")["requirement"]
    );
}
