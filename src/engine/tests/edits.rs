//! An edit changes what it names, and nothing else.

use super::*;
use crate::models::collateral::Bar;

/// The member's only row is valid from after the day, and its account has pledged the member's own share.
fn house_with_a_later_member() -> Arc<Snapshot> {
    let files = [
        (
            "members.csv",
            "member,rating,issuer,valid_from\nM,3,BANK,2025-07-01\n",
        ),
        ("accounts.csv", "account,member,model\nA,M,rbm\n"),
        ("instruments.csv", "instrument,issuer\nOWN,BANK\n"),
        (
            "prices.csv",
            "date,instrument,close\n2025-06-27,OWN,100\n2025-06-30,OWN,100\n",
        ),
        ("trades.csv", "account,instrument,quantity\nA,OWN,10\n"),
        (
            "collateral.csv",
            "account,asset,amount,haircut\nA,OWN,1000,0.1\n",
        ),
    ];
    let files = files.map(|(name, text)| (name.to_owned(), text.as_bytes().to_vec().into()));
    Arc::new(Snapshot::load(Folder::Memory(files.into())).unwrap())
}

#[test]
fn a_rating_edit_before_a_members_first_row_changes_only_the_rating() {
    let snapshot = house_with_a_later_member();
    let member = MemberId::from(0);
    let plain = case(&snapshot, &[]);
    let edits = [
        Change::Rating {
            member: "M".into(),
            rating: 1,
        },
        Change::PowerRating {
            member: "M".into(),
            rating: 1,
        },
    ];
    for edit in edits {
        let what_if = edited(&[edit]);
        let case = Engine::default()
            .case(&snapshot, &what_if, plain.market().moment())
            .unwrap();
        let terms = case.ledger().member_terms(member);
        assert_eq!(terms.rating.or(terms.power_rating), Some(1));
        assert!(!case.market().has_joined(member));

        let run = run(&case);
        let collateral = run.accounts[0].collateral.as_ref().unwrap();
        assert_eq!(collateral.pledges[0].barred, Some(Bar::OwnIssue));
        assert_eq!(collateral.total, Money::ZERO);
    }
}

/// Format 1's release hashed these texts into the fingerprints of filed reports.
#[test]
fn an_edits_part_in_the_fingerprint_is_as_released() {
    let trade = Change::Trade {
        account: "A".into(),
        instrument: "S".into(),
        quantity: -5.0,
        price: Some(1.5),
    };
    assert_eq!(
        trade.canonical(),
        r#"Trade { account: "A", instrument: "S", quantity: -5.0, price: Some(1.5) }"#
    );
    let rating = Change::PowerRating {
        member: "M".into(),
        rating: 2,
    };
    assert_eq!(
        rating.canonical(),
        r#"PowerRating { member: "M", rating: 2 }"#
    );
}
