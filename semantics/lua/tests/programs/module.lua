local module = {name = ...}

function module.twice(f, x)
  return f(f(x))
end

return module
