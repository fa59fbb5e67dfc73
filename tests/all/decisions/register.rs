//! The register, the reports' list of values, and the notice to members.

use super::*;

fn entry(house: &Snapshot, flags: &str, key: &str) -> String {
    let params = house.json(format!("params {flags}").trim());
    let own = params["parameters"]
        .as_array()
        .unwrap()
        .iter()
        .find(|own| own["key"] == key)
        .unwrap();
    [
        "value",
        "since",
        "by",
        "last_review",
        "next_review",
        "overdue",
    ]
    .map(|field| own[field].to_string().replace('"', ""))
    .join(" ")
}

#[test]
fn each_value_has_its_day_its_author_and_its_reviews() {
    let decisions = [
        buffer("2022-06-01", 0.3),
        buffer("2023-03-01", 0.1) + "until = 2023-03-31\n",
        decision("2022-12-31", "reviewed = [\"pamp.equity\"]"),
        buffer("2024-02-01", 0.5),
    ];
    let house = week().with("decisions.toml", decisions.concat());
    assert_eq!(
        entry(&house, "", "rbm.buffer"),
        "0.3 2023-04-01 CRO 2023-03-01 2024-03-01 false"
    );
    assert_eq!(
        entry(&house, "--as-of 2023-03-31", "rbm.buffer"),
        "0.1 2023-03-01 CRO 2023-03-01 2024-03-01 false"
    );
    assert_eq!(
        entry(&house, "--set rbm.buffer=0.7", "rbm.buffer"),
        "0.7 null null 2023-03-01 2024-03-01 false"
    );
    assert_eq!(
        entry(&house, "", "pamp.equity.cap"),
        "0.99 null null 2022-12-31 2023-12-31 true"
    );
    assert_eq!(
        entry(&house, "--set review.months=14", "pamp.equity.cap"),
        "0.99 null null 2022-12-31 2024-02-29 false"
    );
    assert_eq!(
        entry(&house, "", "pamp.bond.cap"),
        "0.095 null null null null false"
    );
}

#[test]
fn what_is_coming_has_its_cost_and_so_has_its_end() {
    let house = week().with(
        "decisions.toml",
        buffer("2024-02-01", 0.5) + "until = 2024-02-28\n",
    );
    let coming = &house.json("params")["coming"];
    assert_eq!(
        [&coming[0]["date"], &coming[1]["date"]],
        ["2024-02-01", "2024-02-29"]
    );
    assert_eq!(
        [&coming[0]["members"][0]["change"], &coming[1]["change"]],
        [62.5, -62.5]
    );
}

#[test]
fn reports_list_the_values_and_a_notice_has_no_other_members_figures() {
    let house = week()
        .with("members.csv", "member,name,rating\nM,First,3\nN,Second,3\n")
        .with("accounts.csv", "account,member,model\nA,M,rbm\nB,N,rbm\n")
        .with("decisions.toml", buffer("2024-01-03", 0.5));
    let report = |flags: &str| {
        let out = Snapshot::empty();
        assert_eq!(
            house
                .run(&format!("report --output {}{flags}", out.file("r.html")))
                .status,
            0
        );
        std::fs::read_to_string(out.file("r.html")).unwrap()
    };
    for flags in ["", " --member M", " --set pamp.equity.floor=0.3"] {
        let page = report(flags);
        assert!(
            page.contains("These differ from the built-in") && page.contains("rbm.buffer"),
            "{flags}"
        );
    }
    assert!(report("").contains("decision 1"));
    let to_all = report(" --decision 1");
    assert!(to_all.contains("50%") && !to_all.contains("First") && !to_all.contains("+62"));
    let to_one = report(" --decision 1 --member M");
    assert!(to_one.contains("+62") && !to_one.contains("Second"));
}

#[test]
fn monitoring_flags_unusual_changes_by_market_and_over_three_months() {
    // 70 weekdays from 1 January to 5 April. B joins on 1 April, with as much as A.
    let house = week()
        .with("prices.csv", format!("date,instrument,close\n{}", closes("S", &[10.0; 70])))
        .with("members.csv", "member,rating\nM,3\nN,3\n")
        .with("accounts.csv", "account,member,model\nA,M,rbm\nB,N,rbm\nP,N,power\n")
        .with("trades.csv", "account,instrument,quantity,price,trade_date\nA,S,100,10,2024-01-01\nB,S,100,10,2024-04-01\n");
    let cash = house.json("history --market cash");
    let flags = |period: &Value| {
        let flags = period["flags"].as_array().unwrap().iter();
        flags
            .map(|flag| format!("{} {}", flag["kind"].as_str().unwrap(), flag["change"]))
            .collect::<Vec<_>>()
    };
    assert_eq!(totals(&cash)[69], 675.0);
    assert_eq!(
        flags(&cash["monitoring"][0]),
        ["average 1.0", "share -0.5", "share 0.5"]
    );
    assert_eq!(flags(&cash["monitoring"][1]), [""; 0]);
    assert_eq!(
        [&cash["rolling"][0]["days"], &cash["rolling"][1]["days"]],
        [65, 5]
    );
    assert_eq!(flags(&cash["rolling"][0])[0], "move 1.0");
    let power = totals(&house.json("history --market electricity"))[69];
    assert_eq!(totals(&house.json("history"))[69], 675.0 + power);
}
