//! A scene under one set of terms: each event's kernels, and the background at each moment.

use fearless_simd::dispatch;
use rayon::prelude::*;
use seismetry_numeric::simd_level;

use super::hindsight::MAPS;
use super::scene::{CHUNK, Moment, Scene};
use super::shape::Shape;
use super::terms::{BLANK_MAP, HINDSIGHT, STEADY, Terms};

pub(super) struct Field<'a> {
    pub(super) scene: &'a Scene<'a>,
    pub(super) terms: Terms<f32>,
    shapes: Vec<Shape>,
    /// The mean of each steady part of the background, per km² and day.
    steady: [f32; STEADY],
    /// While the core is measured, the maps in [hindsight](super::hindsight) at each event.
    pub(super) hindsight: Vec<[f32; MAPS]>,
}

/// The background at one moment.
pub(super) struct Background {
    /// What the sum over the map's kernels is multiplied by.
    pub(super) on_map: f32,
    /// The mean of each other part in the window, per km² and day.
    pub(super) means: [f32; STEADY],
}

impl Background {
    /// `steady` is [that of the terms](Terms::steady).
    #[inline(always)]
    pub(super) fn at(moment: &Moment, terms: &Terms<f32>, steady: [f32; STEADY], area_km2: f64) -> Self {
        let level = moment.level(terms);
        let mut means = steady.map(|rate| level * rate);
        means[BLANK_MAP] *= moment.per_weight;
        Self { on_map: level * moment.per_weight * area_km2 as f32, means }
    }
}

impl<'a> Field<'a> {
    pub(super) fn new(scene: &'a Scene<'a>, terms: Terms<f32>) -> Self {
        let mut field = Self {
            scene,
            terms: Terms::default(),
            shapes: Vec::new(),
            steady: [0.0; STEADY],
            hindsight: Vec::new(),
        };
        field.set(terms);
        field
    }

    /// Changes the terms, and keeps the memory.
    pub(super) fn set(&mut self, terms: Terms<f32>) {
        let Scene { features, edges, grid, .. } = self.scene;
        let kernels = &terms.kernels;
        self.shapes.resize(features.len() * kernels.len(), Shape::default());
        self.shapes.par_chunks_mut(CHUNK * kernels.len()).enumerate().for_each(|(chunk, shapes)| {
            dispatch!(simd_level(), simd => {
                for (event, shapes) in (chunk * CHUNK..).zip(shapes.chunks_mut(kernels.len())) {
                    for (shape, kernel) in shapes.iter_mut().zip(kernels) {
                        *shape = Shape::new(simd, kernel, &features[event], &edges[event], grid);
                    }
                }
            });
        });
        self.steady = terms.steady();
        self.terms = terms;
    }

    #[inline(always)]
    pub(super) fn shapes(&self, event: usize) -> &[Shape] {
        let kernels = self.terms.kernels.len();
        &self.shapes[event * kernels..][..kernels]
    }

    #[inline(always)]
    pub(super) fn background(&self, moment: &Moment) -> Background {
        Background::at(moment, &self.terms, self.steady, self.scene.window.area_km2())
    }

    /// The same with the parts as they are at an event's place.
    #[inline(always)]
    pub(super) fn background_at(&self, event: usize) -> (f32, [f32; STEADY]) {
        let Background { on_map, means: mut parts } = self.background(&self.scene.moments[event]);
        for (part, map) in parts[HINDSIGHT..].iter_mut().zip(self.hindsight.get(event).into_iter().flatten())
        {
            *part *= map;
        }
        (on_map, parts)
    }

    /// λ and its background part at an event, before any are missed, from the sums over its sources.
    #[inline(always)]
    pub(super) fn rate(&self, event: usize, [triggered, map]: [f32; 2]) -> [f64; 2] {
        let (on_map, parts) = self.background_at(event);
        let background = f64::from(on_map * map) + f64::from(parts.iter().sum::<f32>());
        [background + f64::from(triggered), background]
    }
}
