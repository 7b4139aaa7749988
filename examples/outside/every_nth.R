# A method in R, by fractour's protocol: it keeps every n-th point. It needs the package jsonlite.
library(jsonlite)

input <- file("stdin", "r")
say <- function(answer) {
  cat(toJSON(answer, auto_unbox = TRUE, digits = I(17)), "\n", sep = "")
  flush(stdout())
}

fit <- function(points, closed, settings) {
  points[seq(1, nrow(points), by = settings$n), , drop = FALSE]
}

greeting <- readLines(input, n = 1)
say(list(version = 1, settings = I("n")))
while (length(line <- readLines(input, n = 1)) > 0) {
  request <- fromJSON(line)
  say(tryCatch(
    list(id = request$id, vertices = fit(request$points, request$closed, request$settings)),
    error = function(error) list(id = request$id, error = conditionMessage(error))
  ))
}
