//! BRIDGE: lets callers that still pass errors as text use `?` on typed ones. Delete with its last user.

macro_rules! as_text {
    ($($error:ty),*) => {$(
        impl From<$error> for String {
            fn from(error: $error) -> Self {
                error.to_string()
            }
        }
    )*};
}

as_text!(
    crate::domain::NotADay,
    crate::domain::typed_number::NumberError,
    crate::params::ParameterError,
    crate::snapshot::KeyIdError,
    crate::snapshot::UnknownId
);
