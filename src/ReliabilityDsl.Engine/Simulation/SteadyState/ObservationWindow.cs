namespace ReliabilityDsl.Engine.Simulation.SteadyState;

/// <summary>The part of a replication that is observed. It starts after the warm-up, and has this length.</summary>
internal readonly record struct ObservationWindow(double Warmup, double Length);
