//! The model against its own laws.
#![cfg(test)]

mod adaptive;
mod fit;
mod simulation;
mod tapered;
