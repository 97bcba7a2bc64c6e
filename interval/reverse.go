package interval

// MulRevPair is extended division. It encloses every x with b*x in c for some
// member of b, in two intervals with left below right. Where one is enough,
// right is empty.
func MulRevPair(b, c Interval) (left, right Interval) {
	switch {
	case b.Contains(0) && c.Contains(0):
		return Entire(), Empty() // 0*x = 0 for every x
	case b.Lo < 0 && b.Hi > 0:
		left, right = c.Div(Interval{b.Lo, 0}), c.Div(Interval{0, b.Hi})
		if c.Hi < 0 {
			return right, left
		}
		return left, right
	}
	return c.Div(b), Empty()
}

// MulRev encloses the members of x whose product with some member of b is in c.
func MulRev(b, c, x Interval) Interval {
	left, right := MulRevPair(b, c)
	if right.IsEmpty() {
		return left.Meet(x)
	}
	return left.Meet(x).Hull(right.Meet(x))
}

// AbsRev returns the hull of the members of x whose absolute value is in c.
func AbsRev(c, x Interval) Interval {
	c = c.Meet(nonNegative())
	return c.Meet(x).Hull(c.Neg().Meet(x))
}

// SqrRev encloses the members of x whose square is in c.
func SqrRev(c, x Interval) Interval { return AbsRev(c.Sqrt(), x) }
