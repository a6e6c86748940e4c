"""Element matrices, as functions of arrays. Each node has w, ∂w/∂x and ∂w/∂y, with w downwards."""
