// How often is a system at its best, and which component matters most? Run it with the path of a model.
using ReliabilityDsl;

var model = Model.Load(args[0]);

var analysis = model.Analyze(Measure.Availability, Measure.NBirnbaumEffect);
var best = analysis.Last(row => row.Measure == Measure.Availability);
var first = analysis.Ranking(Measure.NBirnbaumEffect)[0];
Console.WriteLine($"Level {best.Level} is reached {best.Value:F6} of the time.");
Console.WriteLine($"{first.Component} matters most: its next change moves the system by {first.Value:F4}.");

// The same availability as a formula, and beside a simulation.
var query = new Query(Measure.Availability) { Levels = [best.Level!.Value] };
Console.Write(model.Derive(query));

var verification = model.Verify(query);
Console.Write(verification);
return verification.Agrees ? 0 : 1;
