// SPDX-License-Identifier: GPL-2.0-only

// An adaptation rule, in a file of your own:
//
//   streaming-own-rule --ladder=300kbps,750kbps,1200kbps --abr=one-step --out=out

#include "ns3/streaming-proxy-module.h"

using namespace ns3;
using namespace ns3::streaming;

/// Falls at once to what the throughput carries, but climbs one step at a time, with half a buffer.
class OneStepAdaptation : public AdaptationPolicy
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("OneStepAdaptation")
                                .SetParent<AdaptationPolicy>()
                                .AddConstructor<OneStepAdaptation>();
        return tid;
    }

    uint32_t Choose(const AdaptationContext& context) override
    {
        const bool mayClimb = context.buffer >= context.maxBuffer / 2;
        return std::min(context.Fit(context.throughput), context.previous + (mayClimb ? 1 : 0));
    }
};

NS_OBJECT_ENSURE_REGISTERED(OneStepAdaptation);

int
main(int argc, char* argv[])
{
    return RunProgram(argc, argv);
}
