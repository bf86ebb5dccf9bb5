//! Shadings made of triangles or patches. Only the pixels in view are worked out, however large the mesh is drawn.

use hayro_interpret::{
    pattern::ShadingPattern,
    shading::{ShadingFunction, ShadingType, Triangle},
};
use kurbo::{Affine, Point, Rect};
use vello_cpu::{Pixmap, color::PremulRgba8};

use super::shading::pixel_of;

/// No colour space has more.
const MAX_COMPONENTS: usize = 32;

/// `None` if the shading is no mesh.
pub fn bytes(pattern: &ShadingPattern) -> Option<usize> {
    match pattern.shading.shading_type.as_ref() {
        ShadingType::TriangleMesh { triangles, .. } => Some(size_of_val(&triangles[..])),
        ShadingType::CoonsPatchMesh { patches, .. } => Some(size_of_val(&patches[..])),
        ShadingType::TensorProductPatchMesh { patches, .. } => Some(size_of_val(&patches[..])),
        _ => None,
    }
}

/// `matrix` leads from the picture's space to the pixmap's.
pub fn sample(pattern: &ShadingPattern, matrix: Affine, pixmap: &mut Pixmap) {
    let matrix = matrix * pattern.matrix;
    let mut target = MeshSampler { pattern, matrix, inverse: matrix.inverse(), pixmap };
    match pattern.shading.shading_type.as_ref() {
        ShadingType::TriangleMesh { triangles, function } => target.triangles(triangles, function.as_ref()),
        ShadingType::CoonsPatchMesh { patches, function } => {
            for patch in patches {
                target.patch(&patch.control_points, |triangles| patch.to_triangles(triangles), function.as_ref());
            }
        }
        ShadingType::TensorProductPatchMesh { patches, function } => {
            for patch in patches {
                target.patch(&patch.control_points, |triangles| patch.to_triangles(triangles), function.as_ref());
            }
        }
        _ => {}
    }
}

struct MeshSampler<'a> {
    pattern: &'a ShadingPattern,
    matrix: Affine,
    inverse: Affine,
    pixmap: &'a mut Pixmap,
}

impl MeshSampler<'_> {
    fn patch(&mut self, points: &[Point], split: impl FnOnce(&mut Vec<Triangle>), function: Option<&ShadingFunction>) {
        let hull = points.iter().fold(Rect::from_points(points[0], points[0]), |hull, &point| hull.union_pt(point));
        // The inside of a Coons patch can bulge beyond its edges' control points.
        if !self.pixels(hull.inflate(hull.width() / 2.0, hull.height() / 2.0)).is_zero_area() {
            let mut triangles = Vec::new();
            split(&mut triangles);
            self.triangles(&triangles, function);
        }
    }

    fn triangles(&mut self, triangles: &[Triangle], function: Option<&ShadingFunction>) {
        for triangle in triangles {
            let area = self.pixels(triangle.bounding_box());
            for y in area.y0 as u16..area.y1 as u16 {
                for x in area.x0 as u16..area.x1 as u16 {
                    let point = self.inverse * Point::new(f64::from(x) + 0.5, f64::from(y) + 0.5);
                    if triangle.contains_point(point)
                        && let Some(pixel) = self.colour(&triangle.interpolate(point), function)
                    {
                        self.pixmap.set_pixel(x, y, pixel);
                    }
                }
            }
        }
    }

    /// Those whose centres may lie in `bounds`.
    fn pixels(&self, bounds: Rect) -> Rect {
        let whole = Rect::new(0.0, 0.0, self.pixmap.width().into(), self.pixmap.height().into());
        self.matrix.transform_rect_bbox(bounds).inflate(1e-3, 1e-3).round().intersect(whole)
    }

    fn colour(&self, values: &[f32], function: Option<&ShadingFunction>) -> Option<PremulRgba8> {
        let mut outputs = [0.0; MAX_COMPONENTS];
        let components = match function {
            Some(function) => {
                let outputs = outputs.get_mut(..function.num_outputs())?;
                function.eval(values, outputs)?;
                outputs
            }
            None => values,
        };
        Some(pixel_of(self.pattern.shading.color_space.to_rgba(components, self.pattern.opacity).components()))
    }
}
