//! Data that would make a margin too low is named or refused.

use super::*;

/// Ten lots of a future with a multiplier of 100, on an index.
fn futures(changes: &[(&'static str, &str)]) -> Vec<(&'static str, String)> {
    let plain = [
        (
            "instruments.csv",
            "instrument,kind,product,multiplier,expiry\nS,index,,,\nF,future,P,100,2025-09-19\n",
        ),
        (
            "products.csv",
            "product,underlying,class,price_scan\nP,S,index,7\n",
        ),
        (
            "prices.csv",
            "date,instrument,close\n2025-06-27,S,100\n2025-06-27,F,100\n2025-06-30,S,101\n2025-06-30,F,101\n",
        ),
        ("trades.csv", "account,instrument,quantity\nA,F,10\n"),
    ];
    let kept = plain
        .into_iter()
        .filter(|(name, _)| changes.iter().all(|(changed, _)| changed != name));
    kept.chain(changes.iter().copied())
        .map(|(name, text)| (name, text.to_owned()))
        .collect()
}

fn codes(changes: &[(&'static str, &str)]) -> Vec<NoticeCode> {
    run(&case(&house("derivatives", &futures(changes)), &[]))
        .notices()
        .iter()
        .map(|notice| notice.code)
        .collect()
}

#[test]
fn a_warm_engine_sees_each_edit_of_a_product() {
    let snapshot = house("derivatives", &futures(&[]));
    let engine = Engine::default();
    for scan in [5, 40, 10] {
        let edit = what_if(&[&format!("derivatives.product.P.price_scan={scan}")]);
        let case = engine
            .case(&snapshot, &edit, Moment::end_of(snapshot.as_of))
            .unwrap();
        let required = engine.run(&case, &Job::default()).unwrap().accounts[0].requirement;
        assert_eq!(required, Money::from_f64(f64::from(10 * 100 * scan)).ok());
    }
}

#[test]
fn a_pledged_future_counts_as_nothing() {
    let pledge = [(
        "collateral.csv",
        "account,asset,amount,haircut\nA,F,10,0.1\n",
    )];
    let run = run(&case(&house("derivatives", &futures(&pledge)), &[]));
    assert!(
        run.accounts[0].collateral.as_ref().unwrap().pledges[0]
            .value
            .is_zero()
    );
    assert!(codes(&pledge).contains(&NoticeCode::IneligibleCollateral));
}

#[test]
fn an_underlying_that_is_stale_or_in_another_currency_is_named() {
    let closes: String = (1..=30)
        .map(|day| format!("2025-06-{day:02},F,100\n"))
        .collect();
    let stale = format!("date,instrument,close\n2025-06-02,S,100\n{closes}");
    assert!(codes(&[("prices.csv", &stale)]).contains(&NoticeCode::StalePrice));
    let listed = "instrument,kind,product,multiplier,expiry,currency\nS,index,,,,USD\nF,future,P,100,2025-09-19,EUR\n";
    let rates = "date,currency,rate\n2025-06-27,USD,1.1\n";
    assert!(
        codes(&[("instruments.csv", listed), ("fx.csv", rates)])
            .contains(&NoticeCode::CurrencyMismatch)
    );
    assert!(
        !codes(&[])
            .iter()
            .any(|code| [NoticeCode::StalePrice, NoticeCode::CurrencyMismatch].contains(code))
    );
}

#[test]
fn dates_that_would_hide_a_trade_are_refused() {
    let accounts = "account,member,model\nA,M,derivatives\nE,M,power\n";
    for (file, text, cause) in [
        (
            "trades.csv",
            "account,instrument,quantity,trade_date\nA,F,10,2025-09-22\n",
            "expiry",
        ),
        (
            "power_trades.csv",
            "account,delivery_date,mwh,price,trade_date\nE,2052-07-01,1,100,2025-06-30\n",
            "within 14 days",
        ),
    ] {
        let files = futures(&[
            (file, text),
            ("members.csv", "member\nM\n"),
            ("accounts.csv", accounts),
        ]);
        let files = files
            .into_iter()
            .map(|(name, text)| (name.to_owned(), text.into_bytes().into()));
        let message = Snapshot::load(Folder::Memory(files.collect()))
            .err()
            .unwrap()
            .to_string();
        assert!(
            message.contains(file) && message.contains(cause),
            "{message}"
        );
    }
}
