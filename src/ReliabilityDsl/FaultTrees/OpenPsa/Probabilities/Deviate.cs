using ReliabilityDsl.Engine;

namespace ReliabilityDsl.FaultTrees;

/// <summary>The distribution of a random deviate, in a form that an uncertain parameter can have.</summary>
/// <param name="Family">The family.</param>
/// <param name="Arguments">The arguments, in the order of the family's argument names.</param>
internal sealed record Deviate(ParameterFamily Family, params ScalarTerm[] Arguments)
{
    /// <summary>Whether the .rel language has this family. It has no histogram.</summary>
    public bool IsPrintable => ParameterFamily.All.Contains(Family);

    /// <exception cref="OpenPsaValueException">An argument is out of range.</exception>
    public ParameterDistribution CreateDistribution()
    {
        try
        {
            return ParameterDistribution.Create(Family, Array.ConvertAll(Arguments, argument => argument.Quantity));
        }
        catch (ModelException error)
        {
            throw new OpenPsaValueException(OpenPsaCode.OutOfRange, error.Message, "check the deviate's arguments");
        }
    }

    /// <summary>The distribution of the same number in hours. A beta distribution has no such form.</summary>
    public Deviate ToHours(OpenPsaUnit unit)
    {
        ScalarTerm Convert(string name, ScalarTerm argument) => name switch
        {
            "mu" => argument + OpenPsaFunctions.Call(RealFunction.Log, unit.ToHours(ScalarTerm.One).Offset),
            _ => ParameterFamily.GetUnitExponent(name) == 0 ? argument : unit.ToHours(argument).Offset,
        };

        return unit.IsHourly ? this : this with { Arguments = [.. Family.ArgumentNames.Zip(Arguments, Convert)] };
    }
}
