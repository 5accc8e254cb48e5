namespace ReliabilityDsl.FaultTrees;

/// <summary>The Open-PSA mission time. It is the time point of the query, unless it is set like a parameter.</summary>
internal static class MissionTime
{
    public const string Name = "system-mission-time";

    /// <summary>Creates the error for a function of the mission time that no component can represent.</summary>
    public static OpenPsaValueException UnsupportedFunction(string message) => new(
        OpenPsaCode.UnsupportedTimeFunction,
        message,
        $"use --set {Name}=8760 instead of --at; with a constant mission time, any expression is allowed");
}
