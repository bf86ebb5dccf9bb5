//! How a page lies in the place that the layout gives it.
//!
//! A place has the size of its page. A page that asks to be turned on its side is made small enough to fit in it,
//! and lies at its top. The next row begins below the page, and not below the place. A page whose margins are cropped
//! has a smaller place, beyond which nothing of it is shown.

use super::{Crop, Xy, xy};

/// Lengths are egui's points.
#[derive(Clone, Copy, Debug)]
pub struct Orientation {
    /// Clockwise.
    degrees: u16,
    /// Its scale, with 1 for that of the other pages.
    pub scale: f64,
    /// Before it is turned. A whole number of pixels each way.
    pub size: Xy,
    /// From the place's top left corner to the turned page's.
    inset: Xy,
    /// The size of its place, if it is cropped to that.
    pub cropped_to: Option<Xy>,
}

impl Orientation {
    /// `place` is a whole number of pixels each way, and `degrees` is 0, 90, 180 or 270.
    pub fn new(place: Xy, degrees: u16, pixels_per_point: f64) -> Orientation {
        if degrees.is_multiple_of(180) {
            return Orientation { degrees, scale: 1.0, size: place, inset: Xy::default(), cropped_to: None };
        }
        let snap = |points: f64| (points * pixels_per_point).round() / pixels_per_point;
        let length = |points: f64| snap(points).max(1.0 / pixels_per_point);
        let scale = (place.x / place.y).min(place.y / place.x);
        let size = xy(length(place.x * scale), length(place.y * scale));
        Orientation { degrees, scale, size, inset: xy(snap((place.x - size.y) / 2.0), 0.0), cropped_to: None }
    }

    /// `size` is that of the whole paper.
    pub fn cropped(size: Xy, crop: Crop, place: Xy, degrees: u16, pixels_per_point: f64) -> Orientation {
        let whole: Orientation =
            Orientation { degrees, scale: crop.scale, size, inset: Xy::default(), cropped_to: Some(place) };
        let [one, other]: [Xy; 2] =
            [0, 2].map(|at: usize| whole.turn(xy(crop.edges[at] * size.x, crop.edges[at + 1] * size.y)));
        let snap = |points: f64| (points * pixels_per_point).round() / pixels_per_point;
        Orientation { inset: xy(-snap(one.x.min(other.x)), -snap(one.y.min(other.y))), ..whole }
    }

    /// From a point of the page before it is turned to one of its place.
    pub fn turn(&self, Xy { x, y }: Xy) -> Xy {
        let turned = match self.degrees {
            90 => xy(self.size.y - y, x),
            180 => self.size - xy(x, y),
            270 => xy(y, self.size.x - x),
            _ => xy(x, y),
        };
        self.inset + turned
    }

    /// That of a rectangle of the page, with this top left corner and size before it is turned.
    pub fn of_part(self, corner: Xy, size: Xy) -> Orientation {
        let part: Orientation = Orientation { size, inset: Xy::default(), cropped_to: None, ..self };
        Orientation { inset: self.turn(corner) - part.turn(Xy::default()), ..part }
    }

    pub fn turn_back(&self, point: Xy) -> Xy {
        let Xy { x, y } = point - self.inset;
        match self.degrees {
            90 => xy(y, self.size.y - x),
            180 => self.size - xy(x, y),
            270 => xy(self.size.x - y, x),
            _ => xy(x, y),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_turned_page_stays_in_its_place_and_points_find_their_way_back() {
        let corners = [(0, xy(0.0, 0.0)), (90, xy(100.0, 0.0)), (180, xy(100.0, 200.0)), (270, xy(0.0, 50.0))];
        for (degrees, corner) in corners {
            let orientation = Orientation::new(xy(100.0, 200.0), degrees, 1.0);
            assert_eq!(orientation.turn(Xy::default()), corner);
            assert_eq!(orientation.turn_back(orientation.turn(xy(3.0, 7.0))), xy(3.0, 7.0));
        }
    }
}
