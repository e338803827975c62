//! Sends assembled primitives through clipping, face culling, the polygon mode and polygon offset.

use bytemuck::must_cast;
use tepui_base::simd::SimdLevel;
use tepui_base::vector::{Int, QuadVector, dispatch};
use tepui_shader::Slot;
use tepui_texel::{Channel, NumericType as Number};

use super::assemble::Assembled;
use super::clip::{ClippedPolygon, Clipper};
use super::scene::{Primitive, PrimitiveKind, Scene, double_area, pixel_bounds, point_square};
use super::sieve::Sieve;
use super::stamp::Stamp;
use crate::job::DrawJob;
use crate::lanes::lanes_in;
use crate::view_volume::{PIXEL, Sides, WindowVertex, outside};
use crate::{PolygonMode, Provoking, Rect};

pub struct Culler<'a> {
    job: &'a DrawJob<'a>,
    scene: &'a mut Scene,
    codes: &'a [u32],
    layer_word: Option<usize>,
    edge_flag_word: Option<usize>,
    sides: Sides,
    /// Codes that send a primitive through the clipper.
    cutting: u32,
    /// Rounded up.
    line_width: i32,
    /// Whether the next line that survives starts the stipple afresh.
    resets_stipple: bool,
}

/// Puts every vertex in the window, and notes the planes that it lies outside.
#[inline(always)]
pub fn project<V: QuadVector>(job: &DrawJob, scene: &mut Scene, codes: &mut Vec<u32>) {
    let (vertices, count) = (&scene.vertices, scene.vertices.len());
    codes.resize(count.next_multiple_of(V::LANES), 0);
    scene.windows.resize(codes.len(), WindowVertex::default());
    let places = scene.windows.chunks_exact_mut(V::LANES).zip(codes.chunks_exact_mut(V::LANES));
    for (first, (windows, codes)) in (0..).step_by(V::LANES).zip(places) {
        let mut positions = [Int::<V>::from(0); 4];
        for (lane, positions) in positions.iter_mut().enumerate() {
            let vertex = |quad: usize| (first + 4 * quad + lane).min(count - 1) as u32;
            *positions = Int::from_quads(|quad| must_cast(vertices.position(vertex(quad))));
        }
        let (projected, outside) = job.view.project(Int::transpose_quads(positions));
        outside.store(codes);
        for (lane, projected) in Int::transpose_quads(projected).into_iter().enumerate() {
            for quad in 0..V::QUADS {
                windows[4 * quad + lane] = must_cast(projected.quad(quad));
            }
        }
    }
    codes.truncate(count);
    scene.windows.truncate(count);
    for (index, &word) in job.linked.clip_distances.iter().enumerate() {
        for (vertex, code) in codes.iter_mut().enumerate() {
            let inside = vertices.get(vertex as u32)[word] >= 0.0;
            *code |= if inside { 0 } else { outside::FIRST_DISTANCE << index };
        }
    }
}

impl<'a> Culler<'a> {
    pub fn new(job: &'a DrawJob<'a>, scene: &'a mut Scene, codes: &'a [u32]) -> Self {
        let layout = job.linked.layout();
        let only_fills = job.state.polygons.modes == [PolygonMode::Fill; 2] && !job.traces;
        let is_scissored = if job.topology.corners() == 3 { only_fills } else { job.state.clip.pop_free };
        let (sides, spared) = if is_scissored { (Sides::GuardBand, outside::SIDES) } else { (Sides::Viewport, 0) };
        Self {
            job,
            scene,
            codes,
            layer_word: layout.word(Slot::LAYER).filter(|_| job.layers > 1),
            edge_flag_word: layout.word(Slot::EDGE_FLAG).filter(|_| job.topology.has_edge_flags()),
            sides,
            cutting: !spared,
            line_width: job.line_width().ceil() as i32,
            resets_stipple: false,
        }
    }

    pub fn run(&mut self, level: SimdLevel, assembled: &[Assembled]) {
        dispatch!(level, Self::run_with(self, assembled));
    }

    #[inline(always)]
    fn run_with<V: QuadVector>(&mut self, assembled: &[Assembled]) {
        match self.job.topology.corners() {
            1 => {
                for point in assembled {
                    self.point(point);
                }
            }
            2 => assembled.iter().for_each(|line| self.line(line)),
            _ if self.sides == Sides::Viewport => assembled.iter().for_each(|triangle| self.triangle(triangle)),
            _ => self.filled_triangles::<V>(assembled),
        }
    }

    #[inline(always)]
    fn filled_triangles<V: QuadVector>(&mut self, assembled: &[Assembled]) {
        let (all, any) = self.codes.iter().fold((outside::PLANES, 0), |(all, any), code| (all & code, any | code));
        if all != 0 {
            return;
        }
        let mut sieve = Sieve::default();
        for triangles in assembled.chunks(V::LANES) {
            let padded: [Assembled; 16];
            let whole_vector = if triangles.len() == V::LANES {
                triangles
            } else {
                padded = std::array::from_fn(|lane| triangles[lane.min(triangles.len() - 1)]);
                &padded
            };
            sieve.sift::<V>(self.job, &self.scene.windows, whole_vector);
            let (mut special, mut inside) = (sieve.large, (1 << triangles.len()) - 1);
            if any != 0 {
                for (lane, triangle) in triangles.iter().enumerate() {
                    let (all, any) = self.outside(triangle);
                    special |= u32::from(any & self.cutting != 0) << lane;
                    inside &= !(u32::from(all != 0) << lane);
                }
            }
            for lane in lanes_in(((sieve.visible | special) & inside).into()) {
                if special >> lane & 1 != 0 {
                    self.triangle(&triangles[lane]);
                } else {
                    self.push_sifted(&triangles[lane], &sieve, lane % 16);
                }
            }
        }
    }

    #[inline(always)]
    fn push_sifted(&mut self, assembled: &Assembled, sieve: &Sieve, lane: usize) {
        let mut triangle = self.primitive(assembled, PrimitiveKind::Triangle);
        (triangle.faces_back, triangle.stamp) = (sieve.facing_back >> lane & 1 != 0, sieve.stamps.get(lane));
        triangle.depth_offset = self.depth_offset(PolygonMode::Fill, triangle.vertices);
        let [left, bottom, right, top] = sieve.bounds.each_ref().map(|side| side[lane] as i32);
        self.scene.push(triangle, Rect { left, bottom, right, top }, ((right - left) * (top - bottom)) as u64 / 2);
    }

    /// The planes that all corners lie outside, and those that any does.
    #[inline(always)]
    fn outside(&self, assembled: &Assembled) -> (u32, u32) {
        let [a, b, c] = assembled.corners;
        let (a, b, c) = (self.codes[usize::from(a)], self.codes[usize::from(b)], self.codes[usize::from(c)]);
        (a & b & c & outside::PLANES, a | b | c)
    }

    #[inline(always)]
    fn primitive(&self, assembled: &Assembled, kind: PrimitiveKind) -> Primitive {
        let [a, b, c] = assembled.corners;
        let provoking = u32::from(if self.job.state.provoking == Provoking::First { a } else { c });
        let layer = self.layer_word.map_or(0, |word| self.scene.vertices.get(provoking)[word].to_bits());
        Primitive {
            vertices: [a.into(), b.into(), c.into()],
            provoking,
            id: assembled.id,
            depth_offset: 0.0,
            stamp: Stamp::default(),
            layer: layer.min(self.job.layers - 1) as u16,
            stipple: 0,
            kind,
            faces_back: false,
            resets_stipple: false,
        }
    }

    fn clipper(&mut self, original: [u32; 3]) -> Clipper<'_> {
        Clipper { view: &self.job.view, linked: self.job.linked, scene: self.scene, original }
    }

    #[inline(always)]
    fn point(&mut self, assembled: &Assembled) {
        if self.outside(assembled).1 & self.cutting == 0 {
            self.push_point(self.primitive(assembled, PrimitiveKind::Point));
        }
    }

    fn line(&mut self, assembled: &Assembled) {
        self.resets_stipple |= assembled.resets_stipple;
        let mut line = self.primitive(assembled, PrimitiveKind::Line);
        let ((all, any), sides) = (self.outside(assembled), self.sides);
        match (all & self.cutting, any & self.cutting) {
            (_, 0) => {}
            (0, _) => match self.clipper(line.vertices).line(sides) {
                Some([from, to]) => line.vertices = [from, to, to],
                None => return,
            },
            _ => return,
        }
        self.push_line(line);
    }

    #[inline(never)]
    fn triangle(&mut self, assembled: &Assembled) {
        self.resets_stipple |= assembled.resets_stipple;
        let (all, any) = self.outside(assembled);
        if all != 0 {
            return;
        }
        if any & self.cutting != 0 || self.sides == Sides::Viewport {
            return self.polygon(assembled, any);
        }
        let vertices = assembled.corners.map(u32::from);
        let corners = self.scene.corners(vertices);
        let area = double_area(&corners);
        let faces_back = self.faces_back(area);
        if !self.job.state.polygons.culled[usize::from(faces_back)] {
            let depth_offset = self.depth_offset(PolygonMode::Fill, vertices);
            let triangle = Primitive { faces_back, depth_offset, ..self.primitive(assembled, PrimitiveKind::Triangle) };
            self.push_triangle(triangle, &corners, area);
        }
    }

    /// No area means facing back (OpenGL 3.3, section 3.6.1).
    #[inline(always)]
    fn faces_back(&self, area: i64) -> bool {
        (if self.job.view.mirrored { -area } else { area }) <= 0
    }

    /// The slow path, for a triangle that needs clipping or whose polygon mode may not be fill.
    #[inline(never)]
    fn polygon(&mut self, assembled: &Assembled, outside: u32) {
        let mut primitive = self.primitive(assembled, PrimitiveKind::Triangle);
        let flagged = |corner: usize| {
            self.edge_flag_word.is_none_or(|word| self.scene.vertices.get(primitive.vertices[corner])[word] != 0.0)
        };
        let edges = assembled.edges & (0..3).fold(0, |edges, corner| edges | u8::from(flagged(corner)) << corner);
        let polygon: ClippedPolygon = if outside & self.cutting == 0 {
            (0..3).map(|corner| (primitive.vertices[corner], edges >> corner & 1 != 0)).collect()
        } else {
            let sides = self.sides;
            let Some(polygon) = self.clipper(primitive.vertices).triangle(edges, sides) else { return };
            polygon
        };

        let fan = polygon[1..].windows(2).map(|pair| [polygon[0].0, pair[0].0, pair[1].0]);
        let area: i64 = fan.clone().map(|vertices| double_area(&self.scene.corners(vertices))).sum();
        primitive.faces_back = self.faces_back(area);
        let polygons = &self.job.state.polygons;
        if polygons.culled[usize::from(primitive.faces_back)] {
            return;
        }
        let mode = polygons.modes[usize::from(primitive.faces_back)];
        if self.job.offsets_depth
            && let Some(largest) = fan.clone().max_by_key(|&part| double_area(&self.scene.corners(part)).abs())
        {
            primitive.depth_offset = self.depth_offset(mode, largest);
        }

        if mode == PolygonMode::Fill {
            for vertices in fan {
                let corners = self.scene.corners(vertices);
                let part = double_area(&corners);
                // Snapping can turn a sliver over, and it would then cover pixels of its neighbour.
                if part.signum() == area.signum() {
                    self.push_triangle(Primitive { vertices, ..primitive }, &corners, part);
                }
            }
            return;
        }
        for (index, &(from, _)) in polygon.iter().enumerate().filter(|(_, (_, boundary))| *boundary) {
            let to = polygon.get(index + 1).unwrap_or(&polygon[0]).0;
            match mode {
                PolygonMode::Line => {
                    self.push_line(Primitive { vertices: [from, to, to], kind: PrimitiveKind::Line, ..primitive })
                }
                _ => self.push_point(Primitive { vertices: [from; 3], kind: PrimitiveKind::Point, ..primitive }),
            }
        }
    }

    #[inline(always)]
    fn depth_offset(&self, mode: PolygonMode, vertices: [u32; 3]) -> f32 {
        if self.job.state.polygons.offset_in_mode[mode as usize] { self.polygon_offset(vertices) } else { 0.0 }
    }

    /// OpenGL 3.3, section 3.6.4.
    fn polygon_offset(&self, vertices: [u32; 3]) -> f32 {
        let corners @ [a, b, c] = &self.scene.corners(vertices);
        let (to_b, to_c) = (f64::from(b.z - a.z), f64::from(c.z - a.z));
        let along_x = to_b * f64::from(c.y - a.y) - to_c * f64::from(b.y - a.y);
        let along_y = to_c * f64::from(b.x - a.x) - to_b * f64::from(c.x - a.x);
        let area = double_area(corners).abs();
        let slope = if area == 0 { 0.0 } else { along_x.abs().max(along_y.abs()) * f64::from(PIXEL) / area as f64 };
        let resolution = match self.job.depth_format.and_then(|format| format.field(Channel::Depth)) {
            // Depth is interpolated as a float, which resolves no more than 23 bits with room for rounding.
            Some(field) if field.kind == Number::Unorm && field.bits > 16 => f32::EPSILON,
            // Two depths exactly one step apart can round to the same step.
            Some(field) if field.kind == Number::Unorm => (1.0 + 1.0 / 64.0) / ((1 << field.bits) - 1) as f32,
            _ => f32::from_bits(a.z.abs().max(b.z.abs()).max(c.z.abs()).to_bits() & 0x7f80_0000) * f32::EPSILON,
        };
        let polygons = &self.job.state.polygons;
        slope as f32 * polygons.offset_factor + resolution * polygons.offset_units
    }

    #[inline(always)]
    fn push_triangle(&mut self, triangle: Primitive, corners: &[WindowVertex; 3], area: i64) {
        let bounds = pixel_bounds(corners, self.job.triangle_margin).intersect(self.job.triangle_bounds);
        if area != 0 && !bounds.is_empty() {
            self.scene.push(triangle, bounds, bounds.area() / 2);
        } else if self.job.traces {
            self.scene.push(triangle, Rect::default(), 0);
        }
    }

    #[inline(always)]
    fn push_line(&mut self, mut line: Primitive) {
        line.resets_stipple = std::mem::take(&mut self.resets_stipple);
        let width = self.line_width;
        let bounds = self.scene.wide_bounds(self.job, &line, width);
        let length = (bounds.right - bounds.left).max(bounds.top - bounds.bottom);
        // A line that is scissored away still moves the stipple.
        if !bounds.is_empty() || self.job.state.lines.stipple.is_some() || self.job.traces {
            self.scene.push(line, bounds, length as u64 * (width as u64 + 2));
        }
    }

    #[inline(always)]
    fn push_point(&mut self, mut point: Primitive) {
        let (job, vertex) = (self.job, point.vertices[0]);
        let (size, _) = job.point_size(self.scene.vertices.get(vertex));
        let bounds = match point_square(job, &self.scene.windows[vertex as usize], size) {
            Some(square) => {
                point.stamp = Stamp::of_rect(square.intersect(job.bounds));
                square.intersect(job.bounds)
            }
            None => self.scene.wide_bounds(job, &point, size.ceil() as i32),
        };
        if !bounds.is_empty() {
            self.scene.push(point, bounds, bounds.area());
        } else if job.traces {
            self.scene.push(point, Rect::default(), 0);
        }
    }
}
