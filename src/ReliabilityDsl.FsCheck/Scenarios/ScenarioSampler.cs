namespace ReliabilityDsl.Scenarios;

/// <summary>
/// Draws state vectors by a mix of methods, because a large plant almost never works when its states are drawn
/// uniformly. docs/guides/property-tests.md lists the methods.
/// </summary>
internal sealed class ScenarioSampler(ScenarioSpace space)
{
    // Both sizes are chosen by experience.
    private const int MaxSmallSetSize = 4;
    private const int NeighbourhoodSize = 6;

    private readonly Lazy<double[][]> steadyState = new(() => SteadyStateProbabilities(space));

    public int[] Sample(Random random)
    {
        if (space.Degradable.Length == 0)
        {
            return new int[space.ComponentCount];
        }

        return random.Next(10) switch
        {
            < 2 => DegradeSmallSet(random, space.Degradable),
            < 4 => DegradeSmallSet(random, SampleNeighbours(random)),
            < 6 => SampleNearCutSet(random),
            < 8 => Degrade(random, Shuffled(random, space.Degradable).Take(SampleLogUniformCount(random))),
            8 => Array.ConvertAll(steadyState.Value, probabilities => SampleGrade(random, probabilities)),
            _ => Array.ConvertAll(space.States, states => random.Next(states.Length)),
        };
    }

    // A constant structure function avoids the cost of building the decision diagram. Dependent components that were
    // read from text can be analysed only in their own model.
    private static Model WithoutStructure(Model model)
    {
        try
        {
            return Model.Create(model.Components, _ => 0);
        }
        catch (InvalidModelException)
        {
            return model;
        }
    }

    private static double[][] SteadyStateProbabilities(ScenarioSpace space)
    {
        var probabilities = Array.ConvertAll(space.States, states => new double[states.Length]);
        foreach (var row in WithoutStructure(space.Model).Analyze(Measure.StateProbability))
        {
            probabilities[space.IndexOf(row.Component!)][space.GradeOf(row.Component!, row.State!)] = row.Value;
        }

        return probabilities;
    }

    private static int SampleGrade(Random random, double[] probabilities)
    {
        var grade = probabilities.Length - 1;
        var remaining = random.NextDouble();
        while (grade > 0 && (remaining -= probabilities[grade]) >= 0)
        {
            grade--;
        }

        return grade;
    }

    private static int[] Shuffled(Random random, int[] components)
    {
        int[] order = [.. components];
        random.Shuffle(order);
        return order;
    }

    private int[] DegradeSmallSet(Random random, int[] components) =>
        Degrade(random, Shuffled(random, components).Take(random.Next(MaxSmallSetSize + 1)));

    // Redundant components are often declared next to each other.
    private int[] SampleNeighbours(Random random)
    {
        var first = random.Next(1 - NeighbourhoodSize, space.Degradable.Length);
        return [.. space.Degradable.Take(Math.Max(first, 0)..(first + NeighbourhoodSize))];
    }

    // A count from 1 to 10 is as likely as a count from 10 to 100.
    private int SampleLogUniformCount(Random random) => (int)Math.Pow(space.Degradable.Length + 1, random.NextDouble());

    // The components degrade in a random order. Bisection finds the component that takes the system down to a level,
    // and that component moves to the front of the order. After a few rounds the result is a minimal cut set if that
    // set is small. Otherwise it is a cut set in which the first component is critical.
    private int[] SampleNearCutSet(Random random)
    {
        var order = Shuffled(random, space.Degradable);
        var allDegraded = Degrade(random, order);
        int[] DegradeFirst(int count) => ScenarioSpace.WithGrade(allDegraded, order.AsSpan(count), 0);

        var cutSize = random.Next(3) switch
        {
            0 => SampleLogUniformCount(random),
            1 => random.Next(order.Length + 1),
            _ => order.Length,
        };
        var level = space.Evaluate(DegradeFirst(cutSize));
        for (var critical = 0; critical < cutSize && critical <= MaxSmallSetSize; critical++)
        {
            cutSize = Bisect(critical - 1, cutSize, count => space.Evaluate(DegradeFirst(count)) <= level);
            if (cutSize > critical)
            {
                (order[critical], order[cutSize - 1]) = (order[cutSize - 1], order[critical]);
            }
        }

        var repairedCount = random.Next(2);
        return ScenarioSpace.WithGrade(DegradeFirst(cutSize), order.AsSpan(0, repairedCount), 0);
    }

    /// <summary>Returns a count in (tooFew, enough] that is enough, while one less is not.</summary>
    private static int Bisect(int tooFew, int enough, Func<int, bool> isEnough)
    {
        while (enough - tooFew > 1)
        {
            var middle = (tooFew + enough) / 2;
            if (isEnough(middle))
            {
                enough = middle;
            }
            else
            {
                tooFew = middle;
            }
        }

        return enough;
    }

    // Half of the components go to their worst state. A uniform choice among many states would seldom pick it.
    private int[] Degrade(Random random, IEnumerable<int> components)
    {
        var grades = new int[space.ComponentCount];
        foreach (var component in components)
        {
            var stateCount = space.States[component].Length;
            grades[component] = random.Next(2) == 0 ? stateCount - 1 : random.Next(1, stateCount);
        }

        return grades;
    }
}
