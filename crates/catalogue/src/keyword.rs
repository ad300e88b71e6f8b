/// Declares an enum with its words: `NAMES`, `Display`, `Serialize`, `Deserialize`, and a `FromStr` that lists them when it fails.
///
/// The first word of a variant is its name, and the others are accepted too.
macro_rules! keywords {
    ($(#[$attribute:meta])* pub enum $type:ident {
        $($(#[$of_variant:meta])* $variant:ident => $name:literal $(| $alias:literal)*,)*
    }) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, strum::Display)]
        #[non_exhaustive]
        pub enum $type { $($(#[$of_variant])* #[strum(to_string = $name)] $variant,)* }

        impl $type {
            /// The names that it is shown with and parsed from.
            pub const NAMES: &[&str] = &[$($name),*];
        }

        impl std::str::FromStr for $type {
            type Err = crate::Error;

            fn from_str(word: &str) -> Result<Self, crate::Error> {
                match word.trim().to_ascii_lowercase().as_str() {
                    $($name $(| $alias)* => Ok(Self::$variant),)*
                    _ => Err(crate::Error::invalid(word, format!("one of {}", Self::NAMES.join(", ")))),
                }
            }
        }

        impl serde::Serialize for $type {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }

        impl<'de> serde::Deserialize<'de> for $type {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
            }
        }
    };
}

pub(crate) use keywords;
