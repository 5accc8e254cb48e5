using System.Globalization;
using ReliabilityDsl.Cli;
using ReliabilityDsl.Engine.Verification;
using ReliabilityDsl.Reports;
using ReliabilityDsl.Reports.Sections;
using ReliabilityDsl.Tests.FaultTrees;
using static ReliabilityDsl.Tests.Reports.Pages;

namespace ReliabilityDsl.Tests.Reports;

public class ReportTests
{
    private static readonly Lazy<string> OfPipes = new(() => Of(Pipes, "--levels 3,1 --at 50 --seed 7 --vary repair=10,30"));

    [Fact]
    public void It_leads_with_the_answer_and_ends_with_what_it_was_made_from()
    {
        Says(OfPipes.Value, "summary", "Availability 0.729", "delivers 3 or more", "about 99 days a year");
        Says(OfPipes.Value, "summary", "Mean output 2.43", "1 main 0.99", "most to gain", "Confirmed by simulation");
        Says(OfPipes.Value, "demand", "1 0.891 0.109", "3 0.729 0.271 30 11.1523");
        Says(OfPipes.Value, "states", "main, left and right", "up value 1 chance 0.9", "90 exponential");
        Says(OfPipes.Value, "formulas", "≈ 0.729", "≈ 2.43");
        Says(OfPipes.Value, "verdict", "Agreement in all", "200 runs", "seed 7");
        Says(OfPipes.Value, "model", "repair = 10", "Seed 7", $"rel {ProductVersion.Text}", "system flow = maxflow(pipes, S, T)");
    }

    [Fact]
    public void Curves_follow_the_closed_form_within_their_band()
    {
        var line = Charts(OfPipes.Value, "time")["availability"].Line();
        static double Exact(double time) => Math.Pow(0.9 + 0.1 * Math.Exp(-time / 9), 3);

        Assert.Equal(Enumerable.Range(0, 51).Select(time => (double)time), line.Numbers("x"));
        Assert.All(line.Numbers("x").Zip(line.Numbers("y")), point => Assert.Equal(Exact(point.First), point.Second, 1e-9));
        var (low, high) = (line.GetProperty("band").Numbers("low")[^1], line.GetProperty("band").Numbers("high")[^1]);
        var error = Math.Sqrt(Exact(50) * (1 - Exact(50)) / 200);
        Assert.InRange(high - low, 2 * error, 6 * error);
        Assert.Equal(Exact(50), (low + high) / 2, 4 * error);
        Assert.Equal(Math.Exp(-50.0 / 30), Charts(OfPipes.Value, "time")["reliability"].Line().Numbers("y")[^1], 1e-9);
    }

    [Fact]
    public void Curves_with_steps_warn_of_what_falls_between_their_times()
    {
        Says(Of("component a : binary(up = fixed(9), down = fixed(1)); system = a"), "time", "fall between two times");
        Assert.DoesNotContain("fall between", Text(OfPipes.Value, "time"), StringComparison.Ordinal);
    }

    [Fact]
    public void A_sweep_is_plotted()
    {
        var line = Charts(OfPipes.Value, "sweep")["availability"].Line();
        Assert.Equal(["at repair = 10: 0.729", "at repair = 30: 0.421875"], line.Texts("hovers"));
    }

    [Fact]
    public void Each_cell_of_a_heat_map_stands_under_its_own_names()
    {
        var map = Charts(OfPipes.Value, "stays")["b1"];
        var cells = map.Numbers("row").Zip(map.Numbers("column"), map.Numbers("values"))
            .ToDictionary(cell => (map.Texts("rows")[(int)cell.First], map.Texts("columns")[(int)cell.Second]), cell => cell.Third);
        Assert.Equal(-0.891 / 100, cells[("main · down", "1")], 1e-12);
        Assert.Equal((0.9 - 0.891) / 100, cells[("left · up", "1")], 1e-12);
    }

    [Fact]
    public void Without_a_level_it_is_about_the_highest_that_is_met_nine_times_in_ten() => Says(
        Of("component x[1..3] : binary(p = 0.9)\nsystem = sum(x)"), "summary", "Availability 0.972", "delivers 2 or more");

    [Fact]
    public void What_needs_times_says_so_where_there_are_none()
    {
        var page = Of("component a, b : binary(p = 0.9)\nsystem = a and b");
        Assert.All(["states", "stays", "time"], section => Says(page, section, "probabilities and no times"));
        Assert.Equal(["b2-scaled", "b1-scaled"], Charts(page, "stays").Keys);
    }

    [Theory]
    [InlineData("1e-4", "Availability 0.99999999 ")]
    [InlineData("1e-10", "Availability 1 - 1e-20 ")]
    public void An_availability_is_never_rounded_to_one_and_what_was_not_seen_is_not_confirmed(string q, string expected)
    {
        var page = Of($"component a, b : binary(q = {q})\nsystem = a or b");
        Says(page, "summary", expected, "too rare");
        Says(page, "verdict", expected["Availability".Length..]);
    }

    [Fact]
    public void A_system_that_is_never_repaired_is_told_by_its_life()
    {
        var page = Of("component a : binary(mttf = 100)\ncomponent b : binary(mttf = 400)\nsystem = a and b");
        Says(page, "summary", "Mean time to failure 80 ", "at time 20", "Availability 0.778801", "1 a 0.8 2 b 0.2");
        Assert.All(["stays", "formulas"], section => Says(page, section, "of the long run, and this report is of the system at time 20"));
    }

    [Fact]
    public void Availability_does_not_pass_for_reliability_where_a_component_is_run_in()
    {
        var page = Of(
            "component a { state 1 for exponential(rate = 1); state 2 for exponential(rate = 1); state 0 }; system = a",
            "--levels 2 --at 1");
        Assert.Equal(Math.Exp(-1), Charts(page, "time")["availability"].Line().Numbers("y")[^1], 1e-9);
        Assert.Equal(0, Charts(page, "time")["reliability"].Line().Numbers("y")[^1]);
    }

    [Fact]
    public void There_is_nothing_to_gain_from_a_component_whose_working_does_harm()
    {
        var page = Of("component a : binary(p = 0.9); component alarm : binary(p = 0.01); system = a and not alarm");
        var gains = Text(page, "summary").Split("most to gain")[1];
        Assert.Contains("1 a 0.908257", gains, StringComparison.Ordinal);
        Assert.DoesNotContain("alarm", gains, StringComparison.Ordinal);
    }

    [Fact]
    public void A_fault_tree_is_told_at_its_mission_time_although_all_is_repaired() => Says(
        Of(Mef.Single(Mef.Op("GLM", 0, 0.1, 0.3, Mef.Now)), "--at 1"), "summary", "Unavailability 0.08242 ", "after 1 hour");

    [Fact]
    public void The_components_of_another_system_have_no_say()
    {
        var page = Of("component a, b : binary(mttf = 100); component c : binary(mttf = 1, mttr = 1); system one = a * b; system two = c");
        Says(page, "summary", "2 components", "Mean time to failure 50 ", "1= a 0.5 1= b 0.5");
        Assert.Equal(["a", "b"], Charts(page, "importance")["raw"].Texts("labels"));
    }

    [Fact]
    public void Sampled_values_show_their_errors()
    {
        var run = Run(Pipes, "--method sample --measures birnbaum").Succeeds();
        Says(run.Output, "summary", "estimated from 200 samples", " ± 0.0", "Not checked");
        Assert.All(["formulas", "verdict"], section => Says(run.Output, section, "values are sampled"));
        Assert.DoesNotContain(double.NaN, Charts(run.Output, "time")["availability"].Line().GetProperty("band").Numbers("low"));
        var bars = Charts(run.Output, "importance")["birnbaum"];
        Assert.All(bars.Texts("texts"), text => Assert.Contains("±", text, StringComparison.Ordinal));
    }

    [Fact]
    public void A_large_model_shows_its_top_components_and_says_what_it_leaves_out()
    {
        var page = Of("component x[1..9999] : binary(q = 1e-6)\ncomponent weak : binary(q = 0.1)\nsystem = min(x, weak)");
        Assert.Equal("weak", Charts(page, "importance")["criticality"].Texts("labels")[0]);
        Says(page, "importance", "top 12 of 10,000 components");
        Says(page, "structure", "weak", "9,995 others");
        Says(page, "formulas", "too long");
        Assert.InRange(page.IndexOf("</main>", StringComparison.Ordinal), 1, 100_000);
    }

    [Fact]
    public void Of_many_levels_the_table_has_those_where_availability_falls()
    {
        var page = Of("component x[1..500] : binary(p = 0.5)\nsystem = sum(x)", "--measures birnbaum");
        Says(page, "demand", "a choice of the levels", " 250 0.517832 ");
        Assert.InRange(Charts(page, "demand")["availability"].Line().Numbers("x").Length, 200, 400);
    }

    [Fact]
    public void A_fault_tree_is_drawn_with_its_own_gates()
    {
        static string Event(string name) => $"<define-basic-event name='{name}'><float value='0.1'/></define-basic-event>";

        var page = Of($"""
            <opsa-mef><define-fault-tree name='plant'>
            <define-gate name='dry'><or><gate name='pumps'/><basic-event name='tank'/></or></define-gate>
            <define-gate name='pumps'><and><basic-event name='a'/><basic-event name='b'/></and></define-gate>
            {Event("a")}{Event("b")}{Event("tank")}</define-fault-tree></opsa-mef>
            """);
        Says(page, "summary", "Unavailability 0.109 The chance that the top event has occurred");
        Says(page, "structure", "dry OR", "pumps AND", "tank 0.99");
    }

    [Fact]
    public void A_disagreement_is_told_at_the_top_and_to_the_maker()
    {
        var model = Model.Parse("component a : binary(p = 0.5); system = a");
        var sound = model.Verify(new Query(Measure.Availability), new SimulationOptions { Runs = 1000 });
        var verdict = VerificationVerdict.FromResults([sound[0].Computed with { Value = 0.9 }], [sound[0].Simulated], _ => null);
        var found = new Verification(model, sound.ResolvedQuery, verdict, sound.Simulation, []);
        Assert.Contains("Simulation disagrees", VerificationSection.Badge(found).ToString(), StringComparison.Ordinal);
        Assert.Contains("DISAGREEMENT", Assert.Single(VerificationSection.Warnings(found)).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("system = 3")]
    [InlineData("component a : binary(mttf = 5, mttr = 1)\nsystem = a - a")]
    [InlineData("component a : binary(mttf = 5)\nsystem = not a")]
    [InlineData("component a : binary(p = 1)\ncomponent b : binary(p = 1)\nsystem = if a > b then a / 3 else mod(a + b, 2) - b")]
    [InlineData("component a { state 1; state 0; 1 -> 1 after exponential(rate = 1); 1 -> 0 after exponential(rate = 3) }; system = a")]
    [InlineData("component e : binary(p = 0.9); network n { for i in 1..40 { v[i] -- v[i + 1] : e } }; system = maxflow(n, v[1], v[41])")]
    public void An_odd_model_is_drawn_too(string model)
    {
        var page = Of(model);
        Assert.Contains("<svg", Markup(page, "structure"), StringComparison.Ordinal);
        Assert.DoesNotContain("NaN", page[..page.IndexOf("</main>", StringComparison.Ordinal)], StringComparison.Ordinal);
    }

    [Fact]
    public void Work_past_its_time_becomes_a_sentence_but_an_interruption_stops_the_report()
    {
        var notes = new List<Diagnostic>();
        using var effort = new SectionTimeBudget("Curves", new AnalysisOptions { MaxSeconds = 0.01 }, new ProgressAndCancellation(null, default), notes);
        var attempt = effort.Try<string>(watch =>
        {
            watch.Cancellation.WaitHandle.WaitOne();
            throw new OperationCanceledException(watch.Cancellation);
        });
        Assert.Contains("time limit of 0.01 s", attempt.Render("The curve", text => $"{text}").ToString(), StringComparison.Ordinal);
        Assert.Contains("'Curves' is not complete", Assert.Single(notes).Message, StringComparison.Ordinal);
        Assert.ThrowsAny<OperationCanceledException>(() => Model.Parse(Pipes).Report(cancellation: new CancellationToken(true)));
    }

    [Fact]
    public void The_library_gives_the_same_page_each_time_whatever_the_locale()
    {
        var (a, b) = (Component.Binary("a", 0.9), Component.Binary("b", 0.5));
        var options = new ReportOptions { Analysis = new() { MaxSeconds = 900, Sampling = new() { Runs = 200 } } };
        string Page() => Model.Create([a, b], x => x[a] + x[b]).Report(options).Html;

        var (usual, culture) = (Page(), (CultureInfo)CultureInfo.InvariantCulture.Clone());
        (culture.NumberFormat.NumberDecimalSeparator, culture.NumberFormat.NegativeSign) = (",", "~");
        CultureInfo.CurrentCulture = culture;
        Assert.Equal(usual, Page());
        Says(usual, "model", "built in code");
    }

    [Theory]
    [InlineData("--measures b1", "report does not compute b1")]
    [InlineData("--vary mend=1,2", "mend")]
    [InlineData("--vary repair=1:3000:1", "at most 2,000 points")]
    [InlineData("--at=-1", "negative")]
    public void A_wrong_request_is_refused(string flags, string phrase) => Run(Pipes, flags).Fails(ExitCode.InvalidCommandLine, phrase);

    [Fact]
    public void It_needs_a_file_and_a_measure_with_a_meaning()
    {
        Rel.Run("report -", Pipes).Fails(ExitCode.InvalidCommandLine, "-o FILE");
        Run(Pipes, "--measures natvig").Fails(ExitCode.InvalidInput, "natvig has no meaning here");
    }
}
