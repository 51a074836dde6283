// SPDX-License-Identifier: GPL-2.0-only

// A variant of a built-in scheme. This program is the simulator with one more cache:
//
//   streaming-lazy-variant --network=ideal --workload=part --sweep="cache=lazy,patient-lazy"

#include "ns3/streaming-proxy-module.h"

using namespace ns3;
using namespace ns3::streaming;

/// Lazy segmentation that does not fetch an object whole before anyone has watched any of it. An
/// object's first viewing passes through, and from then on it grows segment by segment.
class PatientLazyCache : public LazyCache
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid =
            TypeId("PatientLazyCache").SetParent<LazyCache>().AddConstructor<PatientLazyCache>();
        return tid;
    }

  private:
    void OnFirstRequest(ObjectId /* object */, double /* now */) override
    {
    }
};

NS_OBJECT_ENSURE_REGISTERED(PatientLazyCache);

int
main(int argc, char* argv[])
{
    return RunProgram(argc, argv);
}
