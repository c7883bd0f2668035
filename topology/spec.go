package topology

import "time"

// The types in this file and in spec_*.go are the file's format. The reader and
// the JSON Schema are both driven by their tags:
//
//	key    the name in the file, then ",required" if it is
//	min    the least value, as a user would type it; max likewise
//	enum   the words that it may be
//	aka    what other tools call it, to suggest the right key
//	doc    what it means

// studySpec is what holds for every point, and so may use no variable.
type studySpec struct {
	Version     given[int]                `key:"version" min:"1" max:"1" doc:"The format's version: 1."`
	Name        given[name]               `key:"name" doc:"The testbed's name. Default: the file's."`
	Description given[string]             `key:"description" doc:"What the testbed is for."`
	Sweep       given[named[raw]]         `key:"sweep" aka:"variables vars matrix" doc:"Variables with their lists of values. Every combination is a point, and $name stands for a value."`
	Repeat      given[int]                `key:"repeat" min:"1" max:"1000000" aka:"runs repetitions trials" doc:"Runs of each point, each with other random choices. Default: 1."`
	Seed        given[uint64]             `key:"seed" doc:"The seed of every random choice. Default: 1."`
	Expect      given[[]given[checkSpec]] `key:"expect" aka:"assert expectations" doc:"Bounds on the results. One that fails gives exit status 1."`
	Paper       given[paperSpec]          `key:"paper" doc:"The publication that the testbed reproduces."`
}

// pointSpec is what a sweep may vary.
type pointSpec struct {
	Nodes    given[[]given[name]]      `key:"nodes,required" aka:"hosts" doc:"The names of the hosts and routers."`
	Links    given[[]given[linkSpec]]  `key:"links,required" aka:"edges" doc:"The links between the nodes."`
	Events   given[[]given[eventSpec]] `key:"events" aka:"schedule" doc:"Changes to links during a run."`
	Senders  given[named[senderSpec]]  `key:"senders" doc:"Variants of senders, by name."`
	Flows    given[[]given[flowSpec]]  `key:"flows,required" aka:"traffic" doc:"The transfers."`
	Duration given[time.Duration]      `key:"duration" min:"1ms" aka:"time length" doc:"How long a run lasts, unless every flow's size is acknowledged sooner. Default: 30s."`
	Warmup   given[time.Duration]      `key:"warmup" doc:"The time at the start that rates and RTTs leave out. Default: 0."`
	TCP      given[tcpSpec]            `key:"tcp" doc:"The kernel TCP settings of every node. Default: linux."`
}

type tcpSpec struct {
	Profile       given[string]        `key:"profile" enum:"linux classic" doc:"Where the other settings start from. classic has no SACK, timestamps, F-RTO, tail loss probe or delayed ACKs, and an initial window of 2."`
	SACK          given[bool]          `key:"sack" doc:"Selective acknowledgements."`
	Timestamps    given[bool]          `key:"timestamps" doc:"The timestamp option."`
	FRTO          given[bool]          `key:"frto" doc:"Detection of spurious timeouts."`
	TailLossProbe given[bool]          `key:"tail_loss_probe" aka:"tlp" doc:"Tail loss probes, which need SACK."`
	DelayedACK    given[bool]          `key:"delayed_ack" doc:"If false, every segment is acknowledged."`
	ECN           given[bool]          `key:"ecn" doc:"Explicit congestion notification. Default: false."`
	InitialWindow given[int]           `key:"initial_window" min:"1" max:"1000" aka:"initcwnd iw" doc:"Segments at the start."`
	MinRTO        given[time.Duration] `key:"min_rto" min:"1ms" max:"120s" aka:"rto_min" doc:"The least retransmission timeout. Default: 200ms."`
}

func (*tcpSpec) shortKeys() []string { return []string{"profile"} }

type checkSpec struct {
	Claim          given[name]       `key:"claim" doc:"Expect every check of this claim of the paper. It stands alone."`
	Metric         given[string]     `key:"metric" doc:"A result field without its unit suffix: goodput, timeouts, rtt_p95."`
	Flow           given[name]       `key:"flow" doc:"A flow, or all the flows of a count. Default: each flow."`
	Link           given[name]       `key:"link" doc:"A link, for a link's metric."`
	Direction      given[string]     `key:"direction" enum:"forward reverse" doc:"One direction of the link."`
	Where          given[named[raw]] `key:"where" doc:"The sweep values of the points to bound. Default: every point."`
	Across         given[string]     `key:"across" enum:"sum mean min max" doc:"Joins the chosen flows of a run into one figure."`
	RelativeTo     given[named[raw]] `key:"relative_to" doc:"Bound the ratio to the point that differs by these sweep values."`
	RelativeToFlow given[name]       `key:"relative_to_flow" doc:"Bound the ratio to this flow or group."`
	Min            given[figure]     `key:"min" aka:"at_least above" doc:"The least mean, in the metric's unit, or the least ratio."`
	Max            given[figure]     `key:"max" aka:"at_most below" doc:"The greatest mean or ratio."`
	Published      given[figure]     `key:"published" doc:"The paper's figure, shown beside the measured one."`
	Within         given[figure]     `key:"within" aka:"tolerance" doc:"Instead of min and max: the greatest distance from the published figure, as a percentage of it or in its unit."`
}

type paperSpec struct {
	Citation given[string]                 `key:"citation,required" doc:"Authors, title, place and year."`
	Ours     given[[]given[string]]        `key:"ours" doc:"The parameters that the paper does not give."`
	Units    given[[]given[paperUnitSpec]] `key:"units" doc:"The units in which the paper reports. Figures may be written in them."`
	Claims   given[[]given[claimSpec]]     `key:"claims,required" doc:"What the paper says."`
}

type paperUnitSpec struct {
	Name given[name]   `key:"name,required" doc:"Such as packets/s."`
	Is   given[figure] `key:"is,required" doc:"One of it as a rate, a time or a size, with any time scale folded in."`
}

type claimSpec struct {
	Name    given[name]               `key:"name,required" doc:"The name by which expect refers to it."`
	Text    given[string]             `key:"text,required" doc:"The claim in a sentence."`
	Checks  given[[]given[checkSpec]] `key:"checks,required" doc:"The bounds that hold if it is reproduced."`
	Finding given[string]             `key:"finding" doc:"Why it does not hold, where it does not."`
}
