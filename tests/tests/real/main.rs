//! Results on real catalogues, against other programs and the papers.
#![cfg(test)]

mod catalogues;
mod clusters;
mod defaults;
mod dimension;
mod dip;
mod etas;
mod faults;
mod forecast;
mod geometry;
mod magnitudes;
mod report;
mod sequence;
