// A SoapySDR radio whose air is the file JSCD_LOOPBACK_FILE. It also answers to the names of two
// real radios, so that the examples run on it.
#include <SoapySDR/Device.hpp>
#include <SoapySDR/Registry.hpp>
#include <chrono>
#include <complex>
#include <cstdio>
#include <cstdlib>
#include <thread>

namespace {

using Sample = std::complex<float>;
using Names = std::vector<std::string>;

class Loopback : public SoapySDR::Device {
 public:
  size_t getNumChannels(int) const override { return 1; }
  Names getStreamFormats(int, size_t) const override { return {"CF32"}; }
  Names listGains(int, size_t) const override { return {"TUNER", "AMP", "VGA"}; }
  SoapySDR::Range getGainRange(int, size_t, const std::string&) const override { return {0, 50}; }
  bool hasGainMode(int, size_t) const override { return true; }
  bool hasFrequencyCorrection(int, size_t) const override { return true; }
  SoapySDR::RangeList getSampleRateRange(int, size_t) const override { return {{1e5, 3e6}}; }
  void setSampleRate(int, size_t, double rate) override { rate_ = rate; }
  double getSampleRate(int, size_t) const override { return rate_; }

  SoapySDR::Stream* setupStream(int direction, const std::string&, const std::vector<size_t>&,
                                const SoapySDR::Kwargs&) override {
    air_ = std::fopen(std::getenv("JSCD_LOOPBACK_FILE"), direction == SOAPY_SDR_TX ? "ab" : "rb");
    return reinterpret_cast<SoapySDR::Stream*>(this);
  }

  int writeStream(SoapySDR::Stream*, const void* const* buffers, size_t count, int&, long long,
                  long) override {
    const size_t written = std::fwrite(buffers[0], sizeof(Sample), count, air_);
    std::fflush(air_);
    return written;
  }

  // Once the file is played out, the radio hears silence, as slowly as a real one would.
  int readStream(SoapySDR::Stream*, void* const* buffers, size_t count, int&, long long&,
                 long) override {
    if (const size_t read = air_ ? std::fread(buffers[0], sizeof(Sample), count, air_) : 0) {
      return read;
    }
    std::this_thread::sleep_for(std::chrono::duration<double>(count / rate_));
    std::fill_n(static_cast<Sample*>(buffers[0]), count, 0);
    return count;
  }

 private:
  double rate_ = 1e6;
  std::FILE* air_ = nullptr;
};

SoapySDR::KwargsList find(const SoapySDR::Kwargs&) { return {{}}; }
SoapySDR::Device* make(const SoapySDR::Kwargs&) { return new Loopback; }

const SoapySDR::Registry kLoopback("loopback", find, make, SOAPY_SDR_ABI_VERSION);
const SoapySDR::Registry kRtlSdr("rtlsdr", find, make, SOAPY_SDR_ABI_VERSION);
const SoapySDR::Registry kHackRf("hackrf", find, make, SOAPY_SDR_ABI_VERSION);

}  // namespace
