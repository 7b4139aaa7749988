//! A conic as the arc of an SVG path.

use crate::geometry::Number;
use crate::model::Conic;

/// A flatter ellipse has radii too large for the digits of those who read it.
const HEAVIEST_ELLIPSE: f64 = 0.999;

/// What stands between the letter `A` and the end point. `None` unless the curve is part of an ellipse.
pub(super) fn parameters(conic: &Conic, is_circular: bool) -> Option<String> {
    let ([start, control, end], cosine) = (conic.points, conic.weight);
    let turn = (control - start).cross(end - control);
    if turn == 0.0 || cosine >= if is_circular { 1.0 } else { HEAVIEST_ELLIPSE } {
        return None;
    }
    // Two conjugate radii: one to the shoulder, and one along the chord.
    let outward = conic.shoulder() * (1.0 / (1.0 - cosine));
    let along = (end - start) * (0.5 / (1.0 - cosine * cosine).sqrt());
    let (radii, degrees) = if is_circular {
        ([along.length(); 2], 0.0)
    } else {
        let (sum, difference) = (
            outward + along.perpendicular(),
            outward - along.perpendicular(),
        );
        let [one, other] = [sum, difference].map(|vector| vector.length() / 2.0);
        let angle = (libm::atan2(sum.y, sum.x) + libm::atan2(difference.y, difference.x)) / 2.0;
        ([one + other, (one - other).abs()], angle.to_degrees())
    };
    let [rx, ry, degrees] = [radii[0], radii[1], degrees].map(Number);
    Some(format!("{rx} {ry} {degrees} 0 {}", u8::from(turn > 0.0)))
}
