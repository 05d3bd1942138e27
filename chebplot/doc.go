// Package chebplot draws functions and the work of the solvers, as PNG, SVG or PDF files. It is the
// only package of the suite that links gonum/plot.
//
// Each kind of picture takes one call, with the format chosen by the file's extension:
//
//	err := chebplot.Functions("u.png", sol.U, &chebplot.Options{Names: sol.Names})
//
// Behind each call stands a plotter, and plotters compose. Add several to a [Figure], with any of
// gonum's own, and put figures side by side with [SaveGrid]. They can be added to a plain gonum plot too.
//
//	picture                     one call        plotter
//	graphs of functions         [Functions]     [NewCurve]
//	their coefficients          [Coefficients]  [NewSeries]
//	where a series was chopped  [Chopping]      [NewCut]
//	a phase portrait            [Phase]         [NewTrajectory]
//	Newton's convergence        [Convergence]   [NewHistory]
//	a continuation branch       [Branch]        [NewBranch]
//	level curves                [Contours]      [NewLevels]
//	a heat map                  [HeatMap]       [NewHeat]
//	data points                                 [NewTrace]
//
// # Conventions
//
// A failed write leaves an existing file as it was. Wrong arguments give an error that matches
// [ErrInvalid]. Titles, labels and names are plain text, never markup.
//
// A plotter's exported style may be changed before it is added to a figure. Drawing changes nothing
// in a plotter, so one may stand in several figures.
package chebplot
