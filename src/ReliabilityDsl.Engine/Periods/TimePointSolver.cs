using ReliabilityDsl.Engine.Lifetimes;
using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl.Engine.Periods;

/// <summary>Receives the quantities at a time, and a coarse version that shows their numerical error.</summary>
internal delegate void QuantitiesVisitor(int timeIndex, SystemQuantities fine, SystemQuantities coarse);

/// <summary>A method that gives the quantities of a system at any time points, so that they can be averaged.</summary>
internal abstract class TimePointSolver(ResolvedQuery query)
{
    protected ResolvedQuery Query => query;

    /// <summary>The type of each component that has transitions and can affect the results.</summary>
    public virtual ComponentType[] DynamicTypes =>
        [.. query.System.Components.Select(component => component.Type).Where(type => type.Transitions.Length > 0)];

    /// <summary>Visits each of these ascending times once, in order.</summary>
    public abstract void Evaluate(Rational[] times, QuantitiesVisitor visit);

    /// <summary>
    /// Visits the failures that happen at exactly these times, which are kinks. The failure frequencies of the visited
    /// quantities are the probabilities of such failures. A time may be visited any number of times, and the values are
    /// added. The default is for models in which no transition has a point mass.
    /// </summary>
    /// <param name="times">Ascending times above 0.</param>
    /// <param name="needsCauses">Whether more is read than the failure frequency of the whole system.</param>
    /// <param name="visit">Receives the probabilities.</param>
    public virtual void EvaluateInstants(Rational[] times, bool needsCauses, QuantitiesVisitor visit)
    {
        // After any time that is not fixed, all later transitions have densities.
        static bool HasPointMass(ComponentType type) => type.InitialProbabilities() is var initial
            && Array.Exists(type.Transitions, transition => transition.Time.IsFixed && initial[transition.From] > 0);

        if (DynamicTypes.Any(HasPointMass))
        {
            throw new LimitException("the failures at fixed times have no exact method for this model");
        }
    }

    /// <summary>Returns 0 and the later times up to a horizon at which a curve has a jump or a kink.</summary>
    public virtual Rational[] ListKinks(Rational horizon) =>
        DynamicTypes is [_, ..] types ? new CurveBreakpoints([.. types.Distinct()], horizon).ListKinks() : [0];
}
