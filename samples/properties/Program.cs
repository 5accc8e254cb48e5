using FsCheck;
using FsCheck.Fluent;
using ReliabilityDsl;

var plant = Model.Load(Path.Combine(AppContext.BaseDirectory, "booster-station.rel"));
string[] pumps = ["pump[1]", "pump[2]", "pump[3]", "pump[4]"];

// The fixed seed makes every run alike. In a test, start from Config.QuickThrowOnFailure.
var config = Config.Quick.WithMaxTest(1000).WithReplay(1, 1);

Prop.ForAll(Scenario.Any(plant), now => pumps.All(pump => now.Value - now.WithWorst(pump).Value <= 50))
    .Check(config.WithName("Losing one pump costs at most 50"));

Prop.ForAll(Scenario.Any(plant), now => pumps.All(pump => now.WithWorst(pump).Value >= now.Value / 2))
    .Check(config.WithName("Losing one pump leaves at least half the flow"));
