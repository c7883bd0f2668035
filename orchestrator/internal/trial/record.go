package trial

import (
	"example.org/flowbed/measure"
	"example.org/flowbed/topology"
)

// record puts together what the parts of a run measured, and judges it.
func (o *Outcome) record(plan *topology.Plan, flows []measure.FlowOutcome, links []measure.LinkOutcome, host measure.Host) {
	var timings []measure.Timing
	optimum := plan.Optimum()
	for i, f := range flows {
		if optimum[i] > 0 {
			f.Flow.Optimum = measure.Seconds(optimum[i])
			if f.Flow.Completion != nil {
				f.Flow.Slowdown = new(*f.Flow.Completion / *f.Flow.Optimum)
			}
		}
		o.Run.Flows = append(o.Run.Flows, f.Flow)
		o.Histories.Flows = append(o.Histories.Flows, f.History)
		timings = append(timings, f.Timing...)
		for name, data := range f.Files {
			if o.Files == nil {
				o.Files = map[string][]byte{}
			}
			o.Files[plan.Flows[i].Name+"."+name] = data
		}
	}
	for _, l := range links {
		o.Run.Links = append(o.Run.Links, l.Link)
		o.Histories.Links = append(o.Histories.Links, l.History)
		timings = append(timings, l.Timing...)
	}
	o.Run.Fairness = measure.Jain(o.Run.Flows)
	o.Run.Fidelity = new(measure.Judge(timings, host))
}
