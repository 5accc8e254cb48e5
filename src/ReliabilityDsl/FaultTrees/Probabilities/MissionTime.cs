namespace ReliabilityDsl.FaultTrees;

/// <summary>The mission time is the time of the question, unless it is set like a parameter.</summary>
internal static class MissionTime
{
    public const string Name = "system-mission-time";

    public static NoValueException Inexpressible(string message) => new(
        Trouble.Inexpressible, message, $"fix the mission time, as in --set {Name}=8760, in place of --at; then any expression will do");
}
