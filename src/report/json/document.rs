//! What every command's object has.

use serde::Serialize;

use crate::{domain::*, engine::Case};

#[derive(Serialize)]
pub(crate) struct Document<'a, Body> {
    as_of: Option<Day>,
    base_currency: Option<&'a str>,
    fingerprint: Option<String>,
    /// That of the result as a whole. A command without figures has none, and `explain` has its account's.
    #[serde(skip_serializing_if = "Option::is_none")]
    certainty: Option<Certainty>,
    #[serde(flatten)]
    body: Body,
    notices: Vec<NoticeJson<'a>>,
}

#[derive(Serialize)]
struct NoticeJson<'a> {
    code: NoticeCode,
    message: &'a str,
}

impl<'a, Body: Serialize> Document<'a, Body> {
    pub fn new(case: &'a Case, notices: &'a [Notice], body: Body) -> Self {
        Self {
            as_of: Some(case.market().day()),
            base_currency: Some(case.snapshot().base.code()),
            fingerprint: Some(case.fingerprint_text()),
            ..Self::without_run(notices, body)
        }
    }

    /// For a command that calculates nothing, and so has no day.
    pub fn without_run(notices: &'a [Notice], body: Body) -> Self {
        let notices = notices.iter().map(|notice| NoticeJson {
            code: notice.code,
            message: &notice.message,
        });
        Self {
            as_of: None,
            base_currency: None,
            fingerprint: None,
            certainty: None,
            body,
            notices: notices.collect(),
        }
    }

    pub fn with_certainty(self, certainty: Option<Certainty>) -> Self {
        Self { certainty, ..self }
    }

    /// Indented, with a line break at the end.
    pub fn pretty(&self) -> Result<Vec<u8>, serde_json::Error> {
        let mut bytes = serde_json::to_vec_pretty(self)?;
        bytes.push(b'\n');
        Ok(bytes)
    }
}
