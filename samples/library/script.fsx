// How often is a system at its best, and which component matters most? Run it with the path of a model.
#r "nuget: ReliabilityDsl, 1.1.0"

open ReliabilityDsl

let model = Model.Load fsi.CommandLineArgs[1]

let analysis = model.Analyze(Measure.Availability, Measure.NBirnbaumEffect)
let best = analysis |> Seq.findBack (fun row -> row.Measure = Measure.Availability)
let first = analysis.Ranking Measure.NBirnbaumEffect |> Seq.head
printfn $"Level {best.Level} is reached {best.Value:F6} of the time."
printfn $"{first.Component} matters most: its next change moves the system by {first.Value:F4}."

// The same availability as a formula, and beside a simulation.
let query = Query(Measure.Availability, Levels = [ best.Level.Value ])
printf $"{model.Derive query}"

let verification = model.Verify query
printf $"{verification}"
exit (if verification.Agrees then 0 else 1)
