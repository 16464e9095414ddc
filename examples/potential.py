"""A repulsion that has a potential, as a control for the study `mechanism`.

The model's repulsion acts along the line of centres, but sets in at a distance that depends on the
direction. So it is the gradient of nothing, and a pair can gain energy by going round a contact.
This term takes it away, and puts in its place the force of the potential

    U = 2 (f_r + f_a) (1 − s)  for s < 1,     s² = rᵀ [2 (A_i + A_j)]⁻¹ r,

where r joins the centres, and A is a cell's shape, with the eigenvalues a² and b². Parallel cells
touch at s = 1, and for circles of area π this is the model's own force. With `sideways` at 0, only
its part along the line of centres acts, and that again has no potential. The turn stays as it is.
"""

import math

import ellicell


@ellicell.pair_term(sideways=1.0)
def potential(cell, other, touching, p):
    x, y = cell.x - other.x, cell.y - other.y
    distance = math.sqrt(x * x + y * y)
    if distance == 0 or distance > cell.a + other.a:
        return 0.0, 0.0, 0.0
    xx = xy = yy = 0.0
    for a, b, angle in (cell.a, cell.b, cell.angle), (other.a, other.b, other.angle):
        cos, sin = ellicell.cos(angle), ellicell.sin(angle)
        xx += a * a * cos * cos + b * b * sin * sin
        yy += a * a * sin * sin + b * b * cos * cos
        xy += (a * a - b * b) * cos * sin
    scale = 2 * (xx * yy - xy * xy)
    mx, my = (yy * x - xy * y) / scale, (xx * y - xy * x) / scale  # s times the gradient of s
    s = math.sqrt(x * mx + y * my)
    ex, ey = x / distance, y / distance
    along = -1.0 if touching else 0.0  # this turns the model's f_r into −f_a, as out of contact
    across = 0.0
    if s < 1:
        along += 2 * (mx * ex + my * ey) / s
        across = 2 * (my * ex - mx * ey) / s * p.sideways
    strength = p.repulsion + p.attraction
    return strength * (along * ex - across * ey), strength * (along * ey + across * ex), 0.0
